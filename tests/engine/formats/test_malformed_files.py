"""What fuzzing found: inputs that crashed a parser or kept it busy for minutes."""

import pytest

from tests.engine.formats.made_files import MOTION, opened
from tests.engine.formats.readers.latin_america.test_andean_layouts import CISMID

CWB = (
    "#StationCode: SYN\n#InstrumentKind: none\n#SampleRate(Hz): 50\n#AmplitudeUnit: gal.\n"
    "#DataSequence: Time U(+)\n#Data: 2F10.3\n"
) + "".join(f"{0.02 * at:10.3f}{value:10.3f}\n" for at, value in enumerate(MOTION[2]))
CSMIP = (
    "Uncorrected Accelerogram Data\nStation Id. SYN\nChan  1: Up\n    1    1    1    1    1\n"
    " 1500 Accelerogram points at 50 pts/sec in units of gal .\n"
) + "".join(f"{value:10.3f}\n" for value in MOTION[2])
LONG = 300_000


@pytest.mark.parametrize(
    ("text", "old", "new"),
    [
        (CWB, "none", " " * LONG),
        (CWB, "none", "\n" * LONG),
        (CWB, "U(+)", "U(+) " + "a" * LONG),
        (CISMID, "      UD", "      UD" + " " * 600 + "(" * LONG),
        (CSMIP, "gal .", "gal . " + "1" * LONG),
    ],
    ids=["spaces", "blank lines", "letters", "brackets", "digits"],
)
def test_a_long_run_in_a_header_is_no_obstacle(tmp_path, text, old, new):
    records, failures = opened(tmp_path, {"a": text.replace(old, new)})
    assert not failures
    assert records[0].channels[-1].peak_cm_s2 == pytest.approx(abs(MOTION[2] - MOTION[2].mean()).max())
