"""./run new KEY: lay out the files of another paper from template/, so that it already runs."""

import json
import re
from contextlib import ExitStack
from pathlib import Path

import pandas as pd
import yaml

from verhulst import InputError
from verhulst.files import write_whole
from verhulst_workflow.pipeline.config import COMMANDS, TRY
from verhulst_workflow.pipeline.parameters import defaults, supplement_of

_TEMPLATE = Path(__file__).with_name("template")
_CONFIG = Path("config.yaml")
# A placeholder that is real: from Batista's Table 1, and fitted to the template's counts.
_PUBLISHED = "item,quantity,published,kind\ntable1,final size,80772,result\n"


def _with_entry(config: str, key: str, notebook: Path) -> str:
    """Add an entry at the end of the configuration's notebooks. Edit it as text, to keep the user's comments."""
    block = r"^notebooks:.*\n(?:\s*#.*\n)*( +).*\n(?:\s*\n|\s*#.*\n| .*\n)*?(?=(?:\s*\n|#.*\n)*(?:[^\s#]|\Z))"
    config = config.rstrip("\n") + "\n"
    expected = yaml.safe_load(config)
    expected["notebooks"][key] = {"file": notebook.as_posix()}
    if found := re.search(block, config, re.MULTILINE):
        entry = f"{found[1]}{key}:\n{found[1] * 2}file: {notebook.as_posix()}\n"
        config = config[: found.end()] + entry + config[found.end() :]
    if yaml.safe_load(config) != expected:
        raise InputError(
            f"Cannot add {key} to {_CONFIG}. Write its notebooks one to a line, under 'notebooks:'."
        )
    return config


def _contents(key: str, notebook: Path) -> dict[Path, str]:
    article, supplement = (_TEMPLATE / f"{name}.ipynb" for name in ("article", "supplement"))
    settings = {name: value for name, value in defaults(article).items() if name not in ("out", "seed")}
    counts = pd.read_csv("data/counts/batista.csv", dtype=str).query("region == 'China'")

    def filled(text: str) -> str:
        return text.replace("KEY", key).replace("FILE", notebook.name)

    return {
        notebook: filled(article.read_text("utf-8")),
        supplement_of(notebook): filled(supplement.read_text("utf-8")),
        Path(f"data/counts/{key}.csv"): counts.to_csv(index=False, lineterminator="\n"),
        Path(f"data/published/{key}.csv"): _PUBLISHED,
        Path(f"data/published/{key}.json"): filled(json.dumps(settings, indent=2)) + "\n",
    }


def lay_out(key: str) -> list[Path]:
    """Write a new paper's files, all or none, and list them. No file is replaced but config.yaml."""
    if not re.fullmatch(r"[a-z][a-z0-9_]*", key) or yaml.safe_load(key) != key:
        raise InputError(f"{key!r} cannot be a key. Use small letters and digits, as in smith2021.")
    config = _CONFIG.read_text("utf-8")
    entries = yaml.safe_load(config)
    listed = entries["notebooks"]
    experiments = entries.get("experiments") or {}
    rules = "".join(file.read_text("utf-8") for file in Path("workflow/rules").glob("*.smk"))
    rule_names = ["all", TRY, *re.findall(r"^rule (\w+)", rules, re.MULTILINE)]
    if key in {*listed, *experiments, *rule_names, *COMMANDS}:
        raise InputError(f"./run {key} already means something, so choose another key.")

    notebook = Path(f"notebooks/{len(listed) + 1:02}_{key}.ipynb")
    contents = _contents(key, notebook)
    if taken := [str(file) for file in contents if file.exists()]:
        raise InputError(f"Choose another key, or move these away first: {', '.join(taken)}.")
    contents[_CONFIG] = _with_entry(config, key, notebook)
    with ExitStack() as undo:
        for file, text in contents.items():  # config.yaml is the last
            file.parent.mkdir(exist_ok=True)
            write_whole(file, text)
            if file != _CONFIG:
                undo.callback(file.unlink)
        undo.pop_all()
    return list(contents)
