#include "outbox/mail/mime.h"

#include <apr_encode.h>
#include <apr_lib.h>
#include <apr_strings.h>
#include <unicode/uidna.h>

#include "base/text/buffer.h"
#include "base/text/text.h"

enum {
    MAX_ADDRESS = 254,
    MAX_PLAIN_HEADER = 68,
    WORD_BYTES = 39,
    MAX_BODY_COLUMN = 73
};

/* Quoted-printable never produces "=_", so no content can hold this. */
#define BOUNDARY "=_subremove"

bool sr_address_is_valid(const char *address)
{
    const char *at = strchr(address, '@');
    if (!at || at == address || !at[1] || strchr(at + 1, '@') || strlen(address) > MAX_ADDRESS)
        return false;
    for (; *address; address++) {
        if ((unsigned char)*address <= ' ' || strchr("\x7f\"(),:;<>[\\]", *address))
            return false;
    }
    return true;
}

const char *sr_address_with_ascii_domain(const char *address, apr_pool_t *pool)
{
    const char *domain = strchr(address, '@') + 1;
    const char *byte = domain;
    while (*byte && apr_isascii(*byte))
        byte++;
    if (!*byte)
        return address;
    char ascii[MAX_ADDRESS + 1] = "";
    UErrorCode status = U_ZERO_ERROR;
    UIDNAInfo info = UIDNA_INFO_INITIALIZER;
    UIDNA *idna = uidna_openUTS46(UIDNA_NONTRANSITIONAL_TO_ASCII | UIDNA_USE_STD3_RULES, &status);
    uidna_nameToASCII_UTF8(idna, domain, -1, ascii, MAX_ADDRESS, &info, &status);
    uidna_close(idna);
    if (U_FAILURE(status) || info.errors)
        return address;
    return apr_psprintf(pool, "%.*s%s", (int)(domain - address), address, ascii);
}

static bool is_plain(const char *text)
{
    for (const char *byte = text; *byte; byte++) {
        if ((unsigned char)*byte > '~' || *byte == '"' || *byte == '\\')
            return false;
    }
    return strlen(text) <= MAX_PLAIN_HEADER && !strstr(text, "=?");
}

/* RFC 2047 words, each on its own line and each of whole characters. */
static void put_encoded_words(sr_buffer *out, const char *text)
{
    while (*text) {
        size_t length = strnlen(text, WORD_BYTES);
        while ((text[length] & 0xc0) == 0x80)
            length--;
        sr_put_format(
            out, "=?UTF-8?B?%s?=%s",
            apr_pencode_base64(out->pool, text, (apr_ssize_t)length, APR_ENCODE_NONE, NULL),
            text[length] ? "\n " : "");
        text += length;
    }
}

static void put_header_text(sr_buffer *out, const char *text, const char *quote)
{
    text = sr_text_trim(sr_text_one_line(text, out->pool), out->pool);
    if (is_plain(text))
        sr_put_format(out, "%s%s%s", quote, text, quote);
    else
        put_encoded_words(out, text);
}

static void put_mailbox(sr_buffer *out, const char *header, const sr_mailbox *mailbox)
{
    sr_put(out, header);
    if (*mailbox->name) {
        put_header_text(out, mailbox->name, "\"");
        sr_put(out, is_plain(mailbox->name) ? " " : "\n ");
    }
    sr_put_format(out, "<%s>\n", mailbox->address);
}

static void put_quoted_printable(sr_buffer *out, const char *text)
{
    for (int column = 0; *text; text++) {
        unsigned char byte = (unsigned char)*text;
        if (byte == '\r')
            continue;
        if (column >= MAX_BODY_COLUMN && byte != '\n') {
            sr_put(out, "=\n");
            column = 0;
        }
        bool ends_line = text[1] == '\n' || text[1] == '\r' || text[1] == '\0';
        if (byte == '\n' || (byte > ' ' && byte <= '~' && byte != '=') ||
            (byte == ' ' && !ends_line)) {
            sr_put_char(out, (char)byte);
            column = byte == '\n' ? 0 : column + 1;
        } else {
            sr_put_format(out, "=%02X", byte);
            column += 3;
        }
    }
}

static void put_part(sr_buffer *out, const char *type, const char *content)
{
    sr_put_format(out,
                  "\n--" BOUNDARY "\nContent-Type: %s; charset=utf-8\n"
                  "Content-Transfer-Encoding: quoted-printable\n\n",
                  type);
    put_quoted_printable(out, content);
}

const char *sr_mail_encode(const sr_mail *mail, const char *line_end, apr_pool_t *pool)
{
    char date[APR_RFC822_DATE_LEN];
    apr_rfc822_date(date, mail->date);
    sr_buffer *out = sr_buffer_make(pool, 8192);
    put_mailbox(out, "From: ", &mail->from);
    put_mailbox(out, "To: ", &mail->to);
    sr_put(out, "Subject: ");
    put_header_text(out, mail->subject, "");
    sr_put_format(out,
                  "\nDate: %.25s +0000\nMessage-ID: <%s%s>\nAuto-Submitted: auto-generated\n"
                  "MIME-Version: 1.0\n"
                  "Content-Type: multipart/alternative; boundary=\"" BOUNDARY "\"\n",
                  date, mail->id, strchr(mail->from.address, '@'));
    put_part(out, "text/plain", mail->text);
    put_part(out, "text/html", mail->html);
    sr_put(out, "\n--" BOUNDARY "--\n");

    sr_buffer *ended = sr_buffer_make(pool, out->length + out->length / 8);
    for (const char *line = out->data; *line;) {
        size_t length = strcspn(line, "\n");
        sr_put_bytes(ended, line, length);
        sr_put(ended, line_end);
        line += length + 1;
    }
    return ended->data;
}
