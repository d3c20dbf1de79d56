import json
from pathlib import Path

FOLDERS = sorted(each.parent for each in Path(__file__).parent.glob("*/names.json"))


def pytest_generate_tests(metafunc):
    """A test that takes `recorded_names`, for one, runs on each entry of each names.json."""
    for argument in metafunc.fixturenames:
        if argument.startswith("recorded_"):
            file = f"{argument.removeprefix('recorded_')}.json"
            entries = [
                (folder, name, facts)
                for folder in FOLDERS
                for name, facts in json.loads((folder / file).read_text()).items()
            ]
            ids = [f"{folder.name}-{name}" for folder, name, _ in entries]
            metafunc.parametrize(argument, entries, ids=ids)
