"""Reads and writes the compressed texts of a database, with the zstd library itself."""

import ast
import ctypes
import functools
import re

from .database import SqliteDatabase
from .system import ROOT

FRAME_START = bytes.fromhex("28b52ffd")
_HEADER = (ROOT / "modules/store/codec/dictionary.h").read_text()
DICTIONARY = "".join(map(ast.literal_eval, re.findall(r'(?m)^ +(".*")', _HEADER))).encode()
_ROOM = 4 << 20
_SIZE = ctypes.c_size_t


@functools.cache
def _zstd():
    library = ctypes.CDLL("libzstd.so.1")
    library.ZSTD_createCCtx.restype = library.ZSTD_createDCtx.restype = ctypes.c_void_p
    library.ZSTD_findFrameCompressedSize.restype = ctypes.c_ssize_t
    library.ZSTD_decompress_usingDict.restype = ctypes.c_ssize_t
    library.ZSTD_compress_usingDict.restype = ctypes.c_ssize_t
    return (library, ctypes.c_void_p(library.ZSTD_createCCtx()),
            ctypes.c_void_p(library.ZSTD_createDCtx()), ctypes.create_string_buffer(_ROOM))


def pack(text):
    library, context, _, room = _zstd()
    size = library.ZSTD_compress_usingDict(context, room, _SIZE(_ROOM), text, _SIZE(len(text)),
                                           DICTIONARY, _SIZE(len(DICTIONARY)), 1)
    return room[:size]


def unpack(content):
    """The text of the frame with which `content` starts; None unless that is whole."""
    library, _, context, room = _zstd()
    size = library.ZSTD_findFrameCompressedSize(content, _SIZE(len(content)))
    if size < 0:
        return None
    length = library.ZSTD_decompress_usingDict(context, room, _SIZE(_ROOM), content, _SIZE(size),
                                               DICTIONARY, _SIZE(len(DICTIONARY)))
    return room[:length] if length >= 0 else None


def texts_within(content):
    """Of every whole frame, wherever it lies: in a row, in free space or in the log."""
    for start in re.finditer(re.escape(FRAME_START), content):
        yield unpack(content[start.start():start.start() + 65536]) or b""


def stored_bodies(db, table="documents", key="pk", column="body"):
    """{key: bytes}"""
    in_hex = f"hex({column})" if isinstance(db, SqliteDatabase) else f"encode({column}, 'hex')"
    return {int(row[0]): bytes.fromhex(row[1])
            for row in db.sql(f"SELECT {key}, {in_hex} FROM {table}")}


def store_body(db, key, body):
    literal = f"X'{body.hex()}'" if isinstance(db, SqliteDatabase) else f"'\\x{body.hex()}'"
    db.sql(f"UPDATE documents SET body = {literal} WHERE pk = {key}")


def replace_in_documents(db, old, new):
    texts = {key: unpack(body) for key, body in stored_bodies(db).items()}
    changed = [key for key, text in texts.items() if old.encode() in text]
    assert changed
    for key in changed:
        store_body(db, key, pack(texts[key].replace(old.encode(), new.encode())))
