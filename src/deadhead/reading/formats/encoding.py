"""Turn text in any usual encoding into UTF-8 with plain line ends."""

import codecs
import re

from deadhead.errors import InputError
from deadhead.reading.wording import quoted

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # begins like UTF-16's mark, so it comes first
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = [f"cp{page}" for page in (*range(1250, 1258), 874, 932, 949, 950)] + ["gb18030"]
_SAMPLE_BYTES = 1 << 16
_FOREIGN_WORD = re.compile(r"[A-Za-z]{0,20}[^\x00-\x7f][^\x00-\x40]{0,20}")
_STRAY_BYTE = re.compile("[\udc80-\udcff]")  # what "surrogateescape" makes of one


def to_utf8(data: bytes, name: str, warnings: list[str]) -> bytes:
    if wide := _wide_encoding(data):
        try:
            data = data.decode(wide).encode()
        except UnicodeError:
            raise InputError(f"{name} is damaged {wide.upper()} text. Save it again.") from None
    data = data.removeprefix(codecs.BOM_UTF8)
    if len(re.findall(rb"[\x01-\x08\x0e-\x19]", data[:1000])) > 10:
        raise InputError(f"{name} is not a table. Use CSV, TSV, Excel, Parquet or JSON.")
    if not data.isascii():
        try:
            data.decode()
        except UnicodeDecodeError:
            data = _decode_legacy(data, name, warnings).encode()
    if b"\r" in data:
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return data


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # With no mark, UTF-16 shows in the zero half of each Latin letter.
    even, odd = data[0:200:2], data[1:200:2]
    if odd.count(0) > 0.8 * len(odd) and 0 not in even:
        return "utf-16-le"
    if even.count(0) > 0.8 * len(even) and 0 not in odd:
        return "utf-16-be"
    return None


def _decode_legacy(data: bytes, name: str, warnings: list[str]) -> str:
    """No code page marks itself, so this is a guess, and the user is shown its result."""
    text = data.decode(errors="surrogateescape")
    strays = len(text) - len(text.encode(errors="ignore").decode())
    if len(text) - len(text.encode("ascii", "ignore")) >= 2.5 * strays:
        reading = "UTF-8 with a few cp1252 letters"
        text = _STRAY_BYTE.sub(_as_western, text)
    else:
        reading = _guess_code_page(data)
        text = data.decode(reading, "replace")
    example = _FOREIGN_WORD.search(text)
    warnings.append(
        f"{name} is not UTF-8 and was read as {reading}, which gives "
        f"{quoted(example[0] if example else '')}. If that is wrong, save it as CSV UTF-8."
    )
    return text


def _as_western(stray: re.Match[str]) -> str:
    return stray[0].encode(errors="surrogateescape").decode("cp1252", "replace")


def _guess_code_page(data: bytes) -> str:
    from charset_normalizer import from_bytes

    first = re.search(rb"[\x80-\xff]", data)
    start = data.rfind(b"\n", 0, first.start() if first else 0) + 1
    cells = re.split(rb'[\n\r\t,;"]', data[start : start + _SAMPLE_BYTES])
    sample = b" ".join(cell for cell in cells if not cell.isascii())
    matches = from_bytes(sample, cp_isolation=_CODE_PAGES)
    best = matches.best()
    # Statistics say little about a few names. Accents that stand apart are most likely Western.
    is_latin = not re.search(rb"[\x80-\xff]{3}", sample)
    if best is None or (is_latin and (len(sample) < 200 or best.language == "Unknown")):
        return "cp1252"
    return best.encoding
