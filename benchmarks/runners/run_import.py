"""Import the modules that the question names, and print the figures."""

from importlib import import_module

from _stopwatch import answer, question, timed


def load(names: list[str]) -> None:
    for name in names:
        import_module(name)


if __name__ == "__main__":
    modules = question()["modules"]
    answer(timed(lambda: load(modules)))
