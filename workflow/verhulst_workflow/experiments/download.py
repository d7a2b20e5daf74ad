"""Fetch the world file, or take it from VERHULST_DOWNLOADS, and check its hash either way."""

import os
import shutil
from pathlib import Path
from typing import Any

import pooch

from verhulst import InputError

# Johns Hopkins University CSSE's counts, as repackaged by datasets/covid-19 under the PDDL.
URL = (
    "https://raw.githubusercontent.com/datasets/covid-19/"
    "b17ba41762349a2e9325033ca15bb962dafd42fd/data/countries-aggregated.csv"
)
SHA256 = "9201f20f5917872bbb489e3781f5e7b828dc5187ff141a04f85f2805a99bcf64"
_TIMEOUT = 60  # seconds without a reply


def fetch(target: Path, url: str = URL, sha256: str = SHA256) -> None:
    """Fetch the world file into a temporary file, and move it to `target` only if its hash is right."""
    folder = os.environ.get("VERHULST_DOWNLOADS")
    source = str(Path(folder, target.name)) if folder else url

    def copy(_url: str, output_file: str, _pooch: Any) -> None:
        shutil.copyfile(source, output_file)

    downloader = copy if folder else pooch.HTTPDownloader(timeout=_TIMEOUT)
    try:
        pooch.retrieve(source, f"sha256:{sha256}", target.name, target.parent, downloader=downloader)
    except OSError as error:
        raise InputError(
            f"Could not get all of {source} ({type(error).__name__}). Check the network and try again, or set "
            f"VERHULST_DOWNLOADS to a folder that holds {target.name}."
        ) from None
    except ValueError:
        raise InputError(
            f"{source} has the wrong hash, so it was not kept. Its SHA-256 should be {sha256}."
        ) from None
