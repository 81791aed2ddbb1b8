"""Lists everything that programs may rely on. As a script it prints the list, to be kept at a release."""

import argparse
import contextlib
import csv
import dataclasses
import inspect
import io
import json
import tempfile
from pathlib import Path

import engine
from engine import cli
from tests.samples import write_stations

FAULT = "lat,lon,top_depth_km,strike,dip,length_km,width_km\n24,121,0,5,30,60,30\n"
SITES = "station,lat,lon,pga_g\n" + "".join(
    f"S{n},{24 + 0.03 * (n % 5)},{120.5 + 0.07 * n},{0.5 / (1 + abs(n - 7)) * (1 + n % 3 / 5)}\n"
    for n in range(16)
)
LAYERS = "thickness_m,vp_m_s,vs_m_s,density_kg_m3\n1000,4000,2000,2500\n,6000,3400,2700\n"
POINT = "--depth 2 --strike 0 --dip 45 --rake 90 --moment 1e17 --distance 3 --azimuth 10 --static"


def promises(folder):
    return {*_names(), *_attributes(), *_flags(), *_outputs(folder)}


def _names():
    for name in engine.__all__:
        yield f"name {name}"
        value = getattr(engine, name)
        if callable(value) and name != "FlingstepError":
            for place, each in enumerate(inspect.signature(value).parameters.values()):
                yield f"argument {name}({each.name})"
                if each.kind is not each.KEYWORD_ONLY:
                    yield f"argument {name}({each.name}) at {place}"
                if each.default is not each.empty:
                    yield f"argument {name}({each.name}) is optional"


def _attributes():
    result = engine.process(engine.demo_record())
    wavelet = engine.process(result.record, engine.Recipe(fling="wavelet")).wavelet
    spectra = engine.response_spectra(result.dynamic.acceleration, result.dt_s, [1.0])
    roots = {"result": result, "wavelet": wavelet, "summary": engine.summarize(result), "spectra": spectra}
    seen = set()
    while roots:
        path, value = next(iter(roots.items()))
        del roots[path]
        if isinstance(value, tuple) and value:
            value = value[0]
        if type(value).__module__.startswith("engine"):
            names = [name for name in dir(value) if not name.startswith("_")]
            yield from (f"attribute {path}.{name}" for name in names)
            # Values of one type stand in many places; each path is listed, but only one is followed.
            if type(value) not in seen:
                seen.add(type(value))
                roots |= {f"{path}.{name}": getattr(value, name) for name in names}
            else:
                roots |= {
                    f"{path}.{item.name}": getattr(value, item.name) for item in dataclasses.fields(value)
                }


def _flags():
    def of(parser, words):
        for action in parser._actions:
            yield from (f"flag {words} {flag}" for flag in action.option_strings)
            if isinstance(action, argparse._SubParsersAction):
                for name, inner in action.choices.items():
                    yield from of(inner, f"{words} {name}")
            elif action.choices:
                yield from (f"flag {words} {action.option_strings[0]} {choice}" for choice in action.choices)

    for command in cli.COMMANDS:
        yield from (line for line in of(cli._parser(command), "flingstep") if f" {command} " in line)


def _outputs(folder):
    write_stations(folder / "records", 1)
    for name, text in {"fault": FAULT, "sites": SITES, "layers": LAYERS, "records/bad": "?"}.items():
        (folder / f"{name}.csv").write_text(text)
    commands = {
        "info": "info records",
        "process": "process records --out out",
        "spectra": "spectra records --periods 1",
        "distances": "distances fault.csv sites.csv",
        "attenuation": "attenuation fault.csv sites.csv --measure pga",
        "circular": "simulate circular --z 100",
        "point": f"simulate point --model layers.csv {POINT}",
        "fault": "simulate fault thrust",
    }
    for name, command in commands.items():
        with contextlib.chdir(folder), contextlib.redirect_stdout(io.StringIO()) as printed:
            cli.run([*command.split(), "--json"])
        yield from (f"key {name}{path}" for path in _keys(json.loads(printed.getvalue())))
    with (folder / "out" / "flatfile.csv").open(encoding="utf-8-sig") as file:
        yield from (f"column {name}" for name in next(csv.reader(file)))
    yield from (f"file {path.name}" for path in (folder / "out" / "ST1").iterdir())
    sidecar = json.loads((folder / "out" / "ST1" / "ST1.flingstep.json").read_bytes())
    yield from (f"key sidecar{path}" for path in _keys(sidecar) if not path.startswith(".measures."))


def _keys(value):
    if isinstance(value, dict):
        for key, item in value.items():
            yield f".{key}"
            yield from (f".{key}{path}" for path in _keys(item))
    elif isinstance(value, list):
        yield from (path for item in value for path in _keys(item))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        print(*sorted(promises(Path(scratch))), sep="\n")  # noqa: T201
