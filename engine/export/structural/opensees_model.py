"""A MultipleSupport pattern for OpenSeesPy, in a script that runs as it stands."""

from string import Template

from engine.export.number_text import delimited
from engine.export.structural.support_tables import SupportTables
from engine.version import __version__

_SCRIPT = Template('''"""Support motions for OpenSeesPy, written by Flingstep $version.

$axes
Lengths are in $unit and times in s. Results are absolute: they hold the supports' own motion.

Run this file to shake an oscillator on each support. In your own model, import `impose` from it.
"""

import math
from pathlib import Path

import openseespy.opensees as ops

FOLDER = Path(__file__).resolve().parent
DT, NPTS = $dt, $npts
# Each support's name, the start of its files' names, and the offset in X, Y and Z at which it ends.
SUPPORTS = [
$supports
]


def impose(nodes, dofs=(1, 2, 3), pattern_tag=1, first_tag=1):
    """Moves one node for each of SUPPORTS. `dofs` take X, Y and Z; None leaves an axis out.

    Do not `fix` these degrees of freedom. Use `constraints("Transformation")`: "Plain" leaves the supports
    still. Mass-proportional damping acts on absolute velocity, and so resists the fling itself.
    Series and ground motions take tags from `first_tag` up, nine for each support.
    """
    if len(nodes) != len(SUPPORTS):
        raise ValueError(f"give {len(SUPPORTS)} nodes, one for each support")
    ops.pattern("MultipleSupport", pattern_tag)
    tag = first_tag
    for node, (_, stem, _) in zip(nodes, SUPPORTS):
        for dof, axis in zip(dofs, "xyz"):
            if dof is None:
                continue
            for step, quantity in enumerate(("disp", "vel", "accel")):
                values = map(float, (FOLDER / f"{stem}_{axis}_{quantity}.txt").read_text().split())
                # Without -useLast a support would jump back to zero when its series ends.
                ops.timeSeries("Path", tag + step, "-dt", DT, "-values", *values, "-useLast")
            ops.groundMotion(tag, "Plain", "-disp", tag, "-vel", tag + 1, "-accel", tag + 2)
            ops.imposedMotion(node, dof, tag)
            tag += 3


def shake_oscillators(period=2.0, damping=0.05, after=1.0):
    """For each support: where it stands `after` seconds past the end, and its oscillator's relative peaks."""
    omega, dofs, nodes = 2 * math.pi / period, (1, 2, 3), range(1, len(SUPPORTS) + 1)
    ops.wipe()
    ops.model("basic", "-ndm", 3, "-ndf", 3)
    ops.uniaxialMaterial("Elastic", 1, omega**2, 2 * damping * omega)
    for node in nodes:
        ops.node(node, float(node), 0.0, 0.0)
        ops.node(node + len(nodes), float(node), 0.0, 0.0, "-mass", 1.0, 1.0, 1.0)
        ops.element("zeroLength", node, node, node + len(nodes), "-mat", 1, 1, 1, "-dir", *dofs)
    impose(nodes)
    ops.constraints("Transformation")
    ops.numberer("Plain")
    ops.system("BandGeneral")
    ops.test("NormDispIncr", 1e-9, 10)
    ops.algorithm("Newton")
    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")
    peaks = [[0.0] * 3 for _ in nodes]
    for _ in range(NPTS + round(after / DT)):
        if ops.analyze(1, DT) != 0:
            raise RuntimeError(f"the analysis failed at {ops.getTime():g} s")
        for node, peak in zip(nodes, peaks):
            pairs = zip(ops.nodeDisp(node + len(nodes)), ops.nodeDisp(node), peak)
            peak[:] = [max(abs(mass - support), most) for mass, support, most in pairs]
    return [ops.nodeDisp(node) for node in nodes], peaks


if __name__ == "__main__":
    for (name, _, offset), end, peak in zip(SUPPORTS, *shake_oscillators()):
        print(ascii(name))
        for label, values in (("should end at", offset), ("ends at", end), ("2 s oscillator's peak", peak)):
            print(f"  {label:22}", *(f"{value:12.5f}" for value in values), "$unit")
''')


def opensees_model_files(tables: SupportTables) -> dict[str, bytes]:
    """Users' names enter the script only as escaped string literals."""
    motions = tables.motions
    rows = (
        f"    ({name!a}, {tables.stem(number)!a}, {tuple(round(each, 8) + 0.0 for each in offset)}),"
        for number, (name, offset) in enumerate(zip(motions.names, tables.offsets.tolist(), strict=True), 1)
    )
    script = _SCRIPT.substitute(
        version=__version__,
        axes=tables.axes_words,
        unit=tables.unit,
        dt=repr(float(motions.dt_s)),
        npts=len(motions.time_s),
        supports="\n".join(rows),
    )
    series = {f"{each.file_stem}.txt": delimited(each.values[:, None]) for each in tables.histories()}
    return {"supports.py": script.encode("ascii"), **series}
