"""Bad input exits with status 2, and each problem names its file, its line and a remedy."""

import pytest

from tests.models import EXAMPLE

# What is replaced in the example, by what, the line that is blamed, and the remedy.
MISTAKES = {
    "misspelt key": ("retention: 80m", "retension: 80m", 31, 'Did you mean "retention"?'),
    "duplicated key": ("currency: GBP", "name: Again", 3, "first on line 2. Remove one."),
    "pattern": ("28%, 8%]", "28%, 7%]", 22, "sum to 99%. Change them"),
    "probability table": (
        "{poisson: {mean: 5}}",
        "{discrete: {values: [1, 2], probabilities: [50%, 60%]}}",
        20,
        "sum to 110%. Change them",
    ),
    "bare loss ratio": ("mean: 55%", "mean: 55", 18, 'Did you mean "55%"?'),
    "bare expense ratio": ("expenses: 28%", "expenses: 28", 16, 'Did you mean "28%"?'),
    "negative limit": ("limit: 1m, retention", "limit: -1m, retention", 27, "must be more than zero"),
    "blank limit": ("cat1, type", "cat1, event_limit: , type", 29, "has no value. Give one, or remove"),
    "unknown line": ("share: 20%", "share: 20%, lines: [houshold]", 26, 'Did you mean "household"?'),
    "too few years": ("premium: 100m", "premium: [100m, 110m]", 14, "one for each year"),
    "unbalanced": ("dividends: {payout: 50%}", "portfolio: {cash: 45m}", 9, "Change one of them by 5,000,000"),
}


def spoil(path, *names):
    text = EXAMPLE
    for name in names:
        text = text.replace(*MISTAKES[name][:2])
    path.write_text(text, encoding="utf-8")


def assert_listed(finished, path, *names):
    assert (finished.status, finished.out) == (2, "")
    expected = sorted(MISTAKES[name][2:] for name in names)
    problems = finished.err.splitlines()
    assert len(problems) == len(expected), finished.err
    for problem, (line, remedy) in zip(problems, expected, strict=True):
        assert problem.startswith(f"{path}:{line}: ")
        assert remedy in problem


@pytest.mark.parametrize("name", MISTAKES)
def test_a_mistake_is_reported_once_with_its_line_and_remedy(command, example, name):
    spoil(example, name)
    assert_listed(command("check", example, "--json"), example, name)


def test_all_mistakes_are_listed_at_once_and_nothing_is_written(command, example, tmp_path):
    spoil(example, *MISTAKES)
    assert_listed(command("run", example, "--out", tmp_path / "run"), example, *MISTAKES)
    assert not (tmp_path / "run").exists()


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        (["--simulations", "0"], "simulations must be a whole number"),
        (["--simulations", "many"], "not a number"),
        (["--seed", "-1"], "seed must be"),
        (["--workers", "0"], "workers must be"),
        (["--capital", "lots"], "not a number"),
        (["--capital", "50%"], "is a rate"),
        (["--keep", "networth"], 'Did you mean "net_worth"?'),
        (["--set", "company.tax.rate"], "path=value"),
        (["--set", "company.tax.rate=25"], "--set company.tax.rate: 25 would mean"),
        (["--set", "compny.capital=1m"], 'Did you mean "company"?'),
        (["--set", "strategies.current.reinsurance.xl2.limit=1m"], 'Did you mean "xl1"?'),
        (["--set", "strategies.current.reinsurance.xl1.limit="], "path=value"),
        (["--simulation", "5"], "--simulations"),
    ],
)
def test_a_bad_option_says_what_is_wrong(command, example, tmp_path, options, complaint):
    finished = command(
        "run", example, "--out", tmp_path / "run", "--no-report", "--no-capital", "--simulations", 10, *options
    )
    assert (finished.status, finished.out) == (2, "")
    assert complaint in finished.err


@pytest.mark.parametrize(
    ("name", "complaint"), [("check", "cannot read the model file"), ("explain", "no finished run")]
)
def test_a_missing_file_is_named(command, tmp_path, name, complaint):
    finished = command(name, tmp_path / "absent")
    assert finished.status == 2
    assert finished.err.startswith(f"{tmp_path / 'absent'}: {complaint}")


@pytest.mark.parametrize("key", ["lines.household.run_off_expenses", "lines.household.commission", "company.tax.rate"])
def test_a_bare_one_that_takes_everything_draws_a_warning(command, example, key):
    finished = command("check", example, "--set", f"{key}=1")
    assert finished.status == 0
    assert 'is 100%. For one per cent write "1%".' in finished.err


def test_a_file_in_a_legacy_code_page_draws_a_warning(command, example):
    example.write_bytes(EXAMPLE.replace("Example", "Общество").encode("cp1251"))
    assert "save it as UTF-8" in command("check", example).err
