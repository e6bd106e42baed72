"""From bytes to text, however the file was saved."""

import codecs
import re

from chargerplace.basics.errors import ScenarioError, quoted

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_OTHER_SCRIPTS = ["cp1251", "cp1253", "cp1255", "cp1256", "cp932", "gb18030", "cp949", "big5", "cp874"]
_SAMPLE = 2**16


def decode(data: bytes, notes: list[str], encoding: str | None = None) -> str:
    """The text, with plain line ends. A code page that had to be guessed is named in `notes`."""
    if encoding := encoding or _marked(data):
        return _tidy(_decoded(data, encoding))
    if b"\x00" in data.rstrip(b"\x00"):
        raise ScenarioError("This is not a text file. Save it as CSV, xlsx or JSON.")
    try:
        return _tidy(data.decode("utf-8"))
    except UnicodeDecodeError as error:
        encoding = _code_page(data[max(0, error.start - _SAMPLE // 2) :][:_SAMPLE])
    text = _tidy(_decoded(data, encoding))
    word = re.search(r"\w{0,20}[^\x00-\x7f]\w{0,20}", text)
    notes.append(
        f"The file is not UTF-8 and does not name its code page. It was read as {encoding}, which gives "
        f"{quoted(word[0] if word else '')}. If that is wrong, name the encoding or save the file as UTF-8."
    )
    return text


def _decoded(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise ScenarioError(f"Line {line} is not valid {encoding} text. Save the file as UTF-8.") from None
    except (LookupError, ValueError):
        raise ScenarioError(f"Unknown encoding {quoted(encoding)}. Try utf-8, utf-16 or cp1252.") from None


def _marked(data: bytes) -> str | None:
    """The encoding that a byte-order mark gives away, or the zero bytes of UTF-16."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[:_SAMPLE:2].count(0), data[1:_SAMPLE:2].count(0)
    if max(even, odd) > min(len(data), _SAMPLE) / 4 > 5 * min(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _code_page(sample: bytes) -> str:
    """Western European, unless whole words are outside ASCII: detection is unreliable on a few accents."""
    as_utf8 = sample.decode("utf-8", "replace")
    if len(re.findall("[\u00c0-\u017f]", as_utf8)) > 2 * as_utf8.count("\ufffd"):
        return "utf-8"  # With a few damaged bytes, which decoding will then point out.
    if not re.search(rb"[\x80-\xff]{4}", sample):
        return "mac-roman" if re.search(rb"[\x81\x8d\x8f\x90\x9d]", sample) else "cp1252"
    words = re.findall(rb"[\x80-\xff][\x41-\xff]*", sample)[:2000]
    cyrillic = [word.decode("cp1251", "replace") for word in words]
    if all(re.fullmatch("[\u0401-\u0457]+", word) and (word.istitle() or word.islower()) for word in cyrillic[:50]):
        return "cp1251"
    from charset_normalizer import from_bytes

    match = from_bytes(b" ".join(words), cp_isolation=_OTHER_SCRIPTS).best()
    return match.encoding if match else "cp1252"


def _tidy(text: str) -> str:
    text = text.lstrip("\ufeff").rstrip("\x00\x1a")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
