"""Run the library's studies, and write the gallery, the table of checks, and their pictures."""

import tempfile
import tomllib
import warnings
from pathlib import Path

from PIL import Image

import surto

ROOT = Path(__file__).parent.parent
PICTURES = {
    "measles-sao-paulo": "incidence-curve",
    "measles-india": "between-diagram",
    "measles-sao-paulo-by-age": "fit-curve",
    "yellow-fever-sao-paulo": "change-curve",
    "yellow-fever-cycles": "bites-curves",
    "yellow-fever-luanda": "delays-curves",
    "smallpox-kosovo": "fit-curve",
    "smallpox-response": "delays-curves",
    "mpox-brazil": "fit-brazil-curve",
    "covid-brazil": "fitted-curve",
    "textbook-models": "methods-errors",
    "template-rt": "rt-rt",
    "template-vaccination": "scenarios-curves",
}
GALLERY = """# Gallery

`surto run NAME` runs a study, and `surto new NAME` copies it to edit.
Each report credits its thesis and its data.
`scripts/gallery.py` writes this page and the [table of all checks](checks.md) from the results.
"""
CHECKS = """# All checks

Written by `scripts/gallery.py`. A recomputed value is not the author's: it comes from SciPy or a closed form.
Each study's report gives the reason for every difference, and [Studies](studies.md#checks) the rules.

| Study | Value | Published | Recomputed | Surto | Status |
|---|---|--:|--:|--:|---|
"""


def check_row(study: str, check: dict) -> str:
    published = check["published"] if check["source"] == "published" else None
    numbers = (published, check["exact"], check["computed"])
    cells = ["" if each is None else f"{each:.9g}" for each in numbers]
    return "| " + " | ".join([study, check["name"], *cells, check["status"]]) + " |\n"


def main() -> None:
    warnings.simplefilter("ignore", surto.SurtoWarning)
    gallery, checks = GALLERY, CHECKS
    for name, figure in PICTURES.items():
        with tempfile.TemporaryDirectory() as folder:
            result = surto.run_study(name, folder)
            with Image.open(Path(folder, "figures", f"{figure}.png")) as picture:
                picture.convert("RGB").reduce(2).quantize(96).save(ROOT / f"docs/pictures/{name}.png")
                picture.convert("RGB").reduce(4).quantize(48).save(
                    ROOT / f"src/surto/app/static/gallery/{name}.png"
                )
        head = tomllib.loads((ROOT / f"src/surto/library/studies/{name}/study.toml").read_text("utf-8"))
        paragraph = " ".join(" ".join([f"`{name}`. *{head['question']}*", *result.findings]).split())
        gallery += f"\n## {head['title']}\n\n![{head['title']}](pictures/{name}.png)\n\n{paragraph}\n"
        checks += "".join(check_row(name, check) for check in result.results["checks"])
    (ROOT / "docs/gallery.md").write_text(gallery, "utf-8")
    (ROOT / "docs/checks.md").write_text(checks, "utf-8")


if __name__ == "__main__":
    main()
