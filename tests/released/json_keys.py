"""The keys of the JSON, beyond those that the stored run holds. Run the module to print them."""

import io
import json
import re
import tempfile
import zipfile
from contextlib import redirect_stdout, suppress
from pathlib import Path

import dfa
from dfa.cli import main
from dfa.pricing.loading import STUDIES
from tests.models import CONFIGS

FORMAT_1 = Path(__file__).with_name("format-1")
LOSSES = "year,line,loss\n1,liability,3000000\n2,liability,12000000\n"
PRICES = "year,inflation\n" + "".join(f"{year},{2 + year * 7 % 5}%\n" for year in range(1990, 2020))


def key_paths(data, path=()):
    if isinstance(data, dict):
        return {(*path, key) for key in data}.union(*(key_paths(own, (*path, key)) for key, own in data.items()))
    return set().union(*(key_paths(own, path) for own in data)) if isinstance(data, list) else set()


def commands(folder):
    """Each one's arguments, with the files that they need written into the folder."""
    with zipfile.ZipFile(FORMAT_1 / "run.zip") as archive:
        archive.extractall(folder / "run")
    (folder / "losses.csv").write_text(LOSSES, encoding="utf-8")
    (folder / "prices.csv").write_text(PRICES, encoding="utf-8")
    model, data = FORMAT_1 / "model.yaml", CONFIGS / "data"
    yield "init", ["init", folder / "new.yaml"]
    yield "check", ["check", model]
    yield "capital", ["capital", model, "--simulations", 2000]
    yield "optimise", ["optimise", model, "--simulations", 2000]
    yield "explain", ["explain", folder / "run"]
    yield "report", ["report", folder / "run", "--format", "parquet"]
    yield "cede", ["cede", model, folder / "losses.csv"]
    yield "risk-loads", ["risk-loads", CONFIGS / "mango-events.csv"]
    yield "fit triangle", ["fit", "triangle", data / "motor-paid.csv"]
    yield "fit losses", ["fit", "losses", data / "large-losses.csv"]
    yield "fit cat", ["fit", "cat", data / "windstorm.csv"]
    yield "fit economy", ["fit", "economy", folder / "prices.csv"]
    yield from ((f"price {name}", ["price", CONFIGS / "pricing" / f"{name}.yaml"]) for name in STUDIES)


def json_keys():
    """A key that is not a plain word, such as a year or the name of a file, is left out."""
    with tempfile.TemporaryDirectory() as folder:
        for name, words in commands(Path(folder)):
            with redirect_stdout(io.StringIO()) as printed, suppress(SystemExit):
                main([*map(str, words), "--json"])
            paths = sorted(key_paths(json.loads(printed.getvalue())))
            yield from (f"{name}: {'.'.join(path)}" for path in paths if all(map(_is_word, path)))
    yield from what_if_keys()


def what_if_keys():
    paths = sorted(key_paths(dfa.WhatIf(dfa.load(FORMAT_1 / "model.yaml"), 2000).ask({"company.tax.rate": 0.2})))
    return [f"WhatIf.ask: {'.'.join(path)}" for path in paths if all(map(_is_word, path))]


def _is_word(key):
    return re.fullmatch(r"[a-z]\w*", key)


if __name__ == "__main__":
    print("\n".join(json_keys()))
