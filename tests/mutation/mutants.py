"""The functions of a file, and their mutants: copies with one small change."""

import ast
import difflib
import hashlib
import textwrap
from typing import NamedTuple


def digest(text):
    return hashlib.sha256(text.encode()).hexdigest()[:12]


class Function(NamedTuple):
    file: str
    name: str
    first_line: int
    # Without decorators and indentation.
    source: str

    @property
    def key(self):
        return f"{self.file} {self.name} {digest(self.source)}"


class Mutant(NamedTuple):
    """`text` replaces source[start:end] of a function."""

    start: int
    end: int
    text: str

    def source(self, function):
        return function.source[: self.start] + self.text + function.source[self.end :]

    def change(self, function):
        """The lines that go and the lines that come, each joined into one."""
        before, after = (
            [line.strip() for line in text.splitlines()]
            for text in (function.source, self.source(function))
        )
        edits = difflib.SequenceMatcher(None, before, after, autojunk=False).get_opcodes()
        edits = [edit for edit in edits if edit[0] != "equal"]
        (_, i, _, j, _), (_, _, k, _, m) = edits[0], edits[-1]
        return " ".join(before[i:k]).strip(), " ".join(after[j:m]).strip()


def functions_of(root, file):
    text = (root / file).read_text()
    lines = text.splitlines(keepends=True)
    for top in ast.parse(text).body:
        prefix, nodes = (f"{top.name}.", top.body) if isinstance(top, ast.ClassDef) else ("", [top])
        for node in nodes:
            if isinstance(node, ast.FunctionDef):
                source = textwrap.dedent("".join(lines[node.lineno - 1 : node.end_lineno]))
                yield Function(file, prefix + node.name, node.lineno, source)


def statement_lines(function):
    """For each line of the source, the lines in the file of the innermost statement around it."""
    around = {}
    for node in ast.walk(ast.parse(function.source)):
        if isinstance(node, ast.stmt):
            own = range(node.lineno - 1, node.end_lineno)
            around |= dict.fromkeys(own, frozenset(function.first_line + line for line in own))
    return around


def mutants_of(function):
    """mutmut's changes, and two that take a check away: a dropped call, and an `if` never taken."""
    import libcst as cst
    from libcst import matchers
    from libcst.metadata import MetadataWrapper, WhitespaceInclusivePositionProvider
    from mutmut.mutation.mutators import mutation_operators

    def variants(node):
        # A hint to the processor does nothing in plain Python.
        if matchers.matches(node, matchers.Expr(matchers.Call(matchers.Name("prefetch")))):
            return
        for kind, _, operator in mutation_operators:
            if isinstance(node, kind):
                yield from ((node, variant) for variant in operator(node))
        if isinstance(node, cst.Expr) and not isinstance(node.value, cst.BaseString):
            yield node, cst.Pass()
        if isinstance(node, cst.If):
            yield node.test, cst.Name("False")
        for child in node.children:
            if not isinstance(child, cst.Annotation):
                yield from variants(child)

    def offset(position):
        return sum(map(len, lines[: position.line - 1])) + position.column

    module, lines = cst.parse_module(function.source), function.source.splitlines(keepends=True)
    wrapper = MetadataWrapper(module, unsafe_skip_copy=True)
    spans, distinct = wrapper.resolve(WhitespaceInclusivePositionProvider), {}
    for node, variant in variants(module):
        span = spans[node]
        mutant = Mutant(offset(span.start), offset(span.end), module.code_for_node(variant))
        distinct.setdefault(mutant.source(function), mutant)
    return [mutant for source, mutant in distinct.items() if _compiles(source)]


def _compiles(source):
    try:
        compile(source, "mutant", "exec")
    except SyntaxError:
        return False
    return True
