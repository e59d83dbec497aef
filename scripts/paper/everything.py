"""Every part of the reproduction, the report, and a manifest of the claims and files."""

import hashlib
import json
from importlib import import_module
from pathlib import Path

import example_2_7
import report
from claims import CLAIMS, run

import semialg as sa


def main(folder):
    for family in "section", "figure":
        for part in sorted(Path(__file__).parent.glob(f"{family}_*.py")):
            import_module(part.stem).main(folder)
    example_2_7.main(folder)
    report.build(folder)
    manifest = folder / "manifest.json"
    files = [path for path in sorted(folder.iterdir()) if path.is_file() and path != manifest]
    digests = {path.name: hashlib.sha256(path.read_bytes()).hexdigest() for path in files}
    claims = [claim.fields() for claim in CLAIMS]
    fields = {"semialg": sa.__version__, "claims": claims, "sha256": digests}
    manifest.write_text(json.dumps(fields, indent=1) + "\n")


if __name__ == "__main__":
    run(main)
