"""A contract for import-linter: a module whose name starts with "_" belongs to its package."""

from importlinter import Contract, ContractCheck, output

OPEN_TO_ALL = "thrustarc._shared"


class PrivateModules(Contract):
    def check(self, graph, verbose):
        broken = [
            (importer, module)
            for module in sorted(graph.modules)
            if module.rpartition(".")[2].startswith("_") and module != OPEN_TO_ALL
            for importer in sorted(graph.find_modules_that_directly_import(module))
            if not f"{importer}.".startswith(module.rpartition(".")[0] + ".")
        ]
        return ContractCheck(kept=not broken, metadata={"broken": broken})

    def render_broken_contract(self, check):
        for importer, module in check.metadata["broken"]:
            output.print_error(f"{importer} imports {module}. Use its package's __init__.")
