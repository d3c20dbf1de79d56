"""The labels by which a problem's numbers are named, in results and in saved files."""


def component_labels(name: str, size: int) -> list[str]:
    """A label for each component of a quantity: its bare name if it has only one."""
    return [name] if size == 1 else [f"{name}[{i}]" for i in range(size)]
