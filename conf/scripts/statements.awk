# Turns the named statements of .sql files into C macros: "-- name: x" gives SQL_X.
BEGIN { print "/* Generated from the .sql files of the store. */" }
/^-- name: / { name = toupper($3); text = ""; next }
/^--/ || name == "" { next }
{
    sub(/^ +/, "")
    text = text (text == "" ? "" : " ") $0
    if (sub(/;$/, "", text)) {
        printf "#define SQL_%s \"%s\"\n", name, text
        name = ""
    }
}
