"""Print a file of NMEA sentences as pynmeagps reads them, one JSON object a line.

The NRX sentences of one message become one object. A wrong checksum, length or count fails.
"""

import json
import re
import sys
from pathlib import Path

from pynmeagps import VALCKSUM, VALMSGID, NMEAReader


def unescaped(text):
    return re.sub(r"\^([0-9A-F]{2})", lambda found: chr(int(found[1], 16)), text)


def fields_of(line):
    assert len(line) <= 82, line
    assert line.endswith(b"\r\n"), line
    sentence = NMEAReader.parse(line, validate=VALCKSUM | VALMSGID)
    assert sentence.talker == "CR", line
    fields = {"kind": sentence.msgID}
    for name, value in vars(sentence).items():
        if not name.startswith("_"):
            fields[name] = unescaped(value) if isinstance(value, str) else value
    return fields


lines = Path(sys.argv[1]).read_bytes().splitlines(keepends=True)
sentences = map(fields_of, lines)
for first in sentences:
    if first["kind"] == "NRX":
        assert first["senNum"] == 1, first
        for number in range(2, first["numSen"] + 1):
            more = next(sentences)
            assert (more["senNum"], more["seqid"]) == (number, first["seqid"]), more
            first["body"] += more["body"]
    print(json.dumps(first, default=str))
