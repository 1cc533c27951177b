"""Write dfa/model.schema.json and docs/reference.md."""

from manual import generated


def main() -> None:
    for path, text in generated().items():
        path.write_text(text, encoding="utf-8", newline="\n")


if __name__ == "__main__":
    main()
