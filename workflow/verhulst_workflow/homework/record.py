"""The lecturer's secret, and who got what. Both are in private/, which git ignores and which outlives build/."""

import json
import secrets
from dataclasses import asdict, dataclass, field
from pathlib import Path

from verhulst import InputError
from verhulst.files import write_whole
from verhulst_workflow.homework.tables import Rows

PRIVATE = Path("private")
SECRET = PRIVATE / "secret.txt"


def secret() -> str:
    """Read the lecturer's secret, and create it on first use."""
    if not SECRET.exists():
        PRIVATE.mkdir(mode=0o700, exist_ok=True)
        write_whole(PRIVATE / ".gitignore", "*\n")  # even in a project whose own does not name this folder
        write_whole(SECRET, secrets.token_hex(16) + "\n")
    if not (text := SECRET.read_text("utf-8-sig", "replace").strip()):
        raise InputError(f"{SECRET} is empty. Restore it, or delete it to get a new secret.")
    return text


@dataclass
class Record:
    source: str  # the homework's file
    fingerprint: str  # of the secret
    roster: Rows = field(default_factory=dict)  # the latest
    # For everyone who was ever on it: their draw, its counts as they were handed out, and their stamp.
    issued: Rows = field(default_factory=dict)

    @staticmethod
    def file(name: str) -> Path:
        return PRIVATE / f"handed_out_{name}.json"

    @classmethod
    def load(cls, name: str) -> "Record":
        if not cls.file(name).exists():
            raise InputError(
                f"Homework {name} has not been handed out from here: {cls.file(name)} is missing. "
                f"Restore the folder {PRIVATE}/, or begin with ./run homework {name} --roster FILE."
            )
        try:
            return cls(**json.loads(cls.file(name).read_bytes()))
        except (ValueError, TypeError):
            raise InputError(f"{cls.file(name)} is damaged. Restore it from a backup.") from None

    def save(self, name: str) -> None:
        write_whole(self.file(name), json.dumps(asdict(self), indent=1) + "\n")
