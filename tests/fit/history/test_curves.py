import pytest
from numpy.testing import assert_allclose

import dfa.fit
from dfa.errors import InputError
from tests.models import books

SHEET = """;;;
;Main menu;Euro;Japan
;;EUR_31_12_2021_SWP_LLP_20_EXT_40_UFR_3.6;JP_31_12_2021_OIS_LLP_30_EXT_40_UFR_3.5
;LLP;20;30
;VA;;
;1;-0,585%;0,1%
;2;-0,395%;0,2%
"""


def test_the_euro_curve_is_as_published(eiopa):
    curve = dfa.fit.economy(eiopa).curve
    assert_allclose(curve.spot[[0, 9, 19]], [0.02076, 0.02863, 0.03209])
    assert (curve.date, len(curve.spot), curve.adjustment) == ("2025-12-31", 150, None)
    assert curve.forward[1] == pytest.approx(1.02163**2 / 1.02076 - 1)


def test_the_adjustment_lifts_the_liquid_part_by_its_basis_points(eiopa):
    curve = dfa.fit.economy(eiopa, currency="eur", volatility_adjustment=True).curve
    assert curve.adjustment == 0.0014
    assert_allclose(curve.spot[[0, 9, 19]] - 0.0014, [0.02076, 0.02863, 0.03209])


@pytest.mark.parametrize(("asked", "name"), [("GBP", "United Kingdom"), ("chf", "Switzerland"), ("poland", "Poland")])
def test_a_curve_is_found_by_currency_or_country(eiopa, asked, name):
    assert dfa.fit.economy(eiopa, currency=asked).curve.name == name


def test_cash_and_bonds_earn_their_spot_rates_whatever_the_inflation(eiopa):
    economy = {"fit": {"file": str(eiopa), "bond_term": 10, "inflation": "3%"}}
    company = {"capital": 300, "portfolio": {"cash": 100, "bonds": 200}}
    results = books(economy=economy, company=company, lines={"motor": {}})
    assert results.net_worth[1] == pytest.approx(102.076 + 2 * 102.863)


def test_the_whole_curve_gives_cash_its_forward_rates(command, tmp_path):
    (path := tmp_path / "curves.csv").write_text(SHEET)
    assert "reserve_discount_rate: curve" in command("fit", "economy", path, "--curve").out
    economy = {"fit": {"file": str(path), "curve": True}, "interest_rates": {"autocorrelation": 0.9}}
    results = books(plan_years=2, economy=economy, company={"capital": 100}, lines={"motor": {}})
    assert_allclose(results.net_worth, [100, 100 - 0.585, 100 * (1 - 0.00395) ** 2])


def test_a_sheet_saved_as_text_with_negative_rates_is_read(tmp_path):
    (path := tmp_path / "curves.csv").write_text(SHEET)
    assert dfa.fit.economy(path, bond_term=2).discount_rate == -0.00395


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        (SHEET, {"currency": "Japn"}, 'Did you mean "Japan"'),
        (SHEET, {"volatility_adjustment": True}, "there is none for Euro"),
        (SHEET, {"bond_term": 3}, "ends at 2 years"),
        (SHEET, {"start": 2000}, "no effect on EIOPA's curves"),
        (SHEET.replace("-0,395%", ""), {}, r"curves.csv:7: .*blank"),
        (SHEET.replace(";2;", ";3;"), {}, "terms do not run"),
    ],
)
def test_bad_requests_and_sheets_are_refused(tmp_path, text, options, words):
    (path := tmp_path / "curves.csv").write_text(text)
    with pytest.raises(InputError, match=words):
        dfa.fit.economy(path, **options)
