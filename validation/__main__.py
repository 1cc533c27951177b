"""Write docs/validation.md. The exit status is 1 if any figure is outside its band."""

import sys

from validation import CASES
from validation.page import page
from validation.running import ROOT

SIMULATIONS = 100_000


def main() -> int:
    case_rows = {case: list(case.rows(SIMULATIONS)) for case in CASES}
    (ROOT / "docs" / "validation.md").write_text(page(case_rows, SIMULATIONS), encoding="utf-8")
    outside = [f"{case.title}: {row.what}" for case, rows in case_rows.items() for row in rows if not row.passes]
    for name in outside:
        print(f"outside its band: {name}", file=sys.stderr)
    return int(bool(outside))


if __name__ == "__main__":
    sys.exit(main())
