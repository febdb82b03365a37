"""Arithmetic as users write it, translated to SQL. Nothing outside the whitelist gets through, and nothing is run."""

import ast
import math
import re
import warnings
from collections.abc import Collection
from dataclasses import dataclass

MAX_LENGTH = 1000
MAX_DEPTH = 50
PLANT_VARIABLES = ("dbh", "d10", "h", "rho")

# Name as written: name in SQL, number of arguments.
_FUNCTIONS = {
    "exp": ("exp", 1),
    "ln": ("ln", 1),
    "log10": ("log10", 1),
    "sqrt": ("sqrt", 1),
    "abs": ("abs", 1),
    "pow": ("pow", 2),
    "power": ("pow", 2),
}
_OPERATORS: dict[type[ast.operator], str] = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/"}
_CONSTANTS = {"pi": math.pi}
# What an equation holds when it is pasted from a paper.
_TYPOGRAPHY = str.maketrans(
    {"−": "-", "–": "-", "×": "*", "·": "*", "÷": "/", "²": "^2", "³": "^3", "ρ": "rho", "π": "pi", "[": "(", "]": ")"}
)
_FOREIGN_CHARACTER = re.compile(r"[^a-z0-9_.,+\-*/^() ]")
_DECIMAL = re.compile(r"(\d+\.?\d*|\.\d+)(e[+-]?\d+)?")
_SPELLING = "Write every product with *, and decimals with a point, as in 0.5 * dbh^2."
_TOO_DEEP = f"is nested more than {MAX_DEPTH} levels deep. Simplify it."


class ExpressionError(ValueError):
    """The text is not an allowed expression. The message continues a sentence that starts with "the expression"."""


@dataclass(frozen=True)
class Expression:
    """SQL with each variable in braces, as `pow({dbh}, 2.0e0)`, to be filled in with columns."""

    sql: str
    variables: frozenset[str]


def parse_expression(text: str, variables: Collection[str] = PLANT_VARIABLES) -> Expression:
    """Translate arithmetic on `variables` (lower case) to SQL. Case and spacing are free; `^` and `**` are powers."""
    source = _normalise(text)
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(source, mode="eval")
    except (RecursionError, MemoryError):
        raise ExpressionError(_TOO_DEEP) from None
    except SyntaxError as error:
        raise ExpressionError(_TOO_DEEP if "nested" in error.msg else f"cannot be read. {_SPELLING}") from None
    translator = _Translator(source, variables)
    return Expression(translator.to_sql(tree.body, depth=1), frozenset(translator.used))


def _normalise(text: str) -> str:
    if len(text) > MAX_LENGTH:
        raise ExpressionError(f"has {len(text):,} characters, and the limit is {MAX_LENGTH:,}. Shorten it.")
    source = " ".join(text.lower().translate(_TYPOGRAPHY).split()).removeprefix("=").strip()
    if not source:
        raise ExpressionError("is empty. Write one, such as 0.5 * dbh^2.")
    if "=" in source:
        raise ExpressionError("holds =. Write only the right-hand side, solved for the result itself.")
    if foreign := _FOREIGN_CHARACTER.search(source):
        raise ExpressionError(f"holds {foreign.group()!r}. Use only numbers, names, + - * / ^ and brackets.")
    return source.replace("^", "**")


def _literal(value: float) -> str:
    """With an exponent DuckDB reads a DOUBLE; without one it would compute in DECIMAL or INTEGER."""
    text = repr(value)
    return text if "e" in text else f"{text}e0"


class _Translator:
    def __init__(self, source: str, variables: Collection[str]) -> None:
        self.source = source
        self.variables = variables
        self.used: set[str] = set()

    def to_sql(self, node: ast.expr, depth: int) -> str:
        if depth > MAX_DEPTH:
            raise ExpressionError(_TOO_DEEP)
        match node:
            case ast.Constant():
                return self._number(node)
            case ast.Name(id=name):
                return self._name(name)
            case ast.UnaryOp(op=ast.UAdd(), operand=operand):
                return self.to_sql(operand, depth + 1)
            case ast.UnaryOp(op=ast.USub(), operand=operand):
                return f"(-{self.to_sql(operand, depth + 1)})"
            case ast.BinOp(left=left, op=ast.Pow(), right=right):
                return f"pow({self.to_sql(left, depth + 1)}, {self.to_sql(right, depth + 1)})"
            case ast.BinOp(left=left, op=op, right=right) if type(op) in _OPERATORS:
                return f"({self.to_sql(left, depth + 1)} {_OPERATORS[type(op)]} {self.to_sql(right, depth + 1)})"
            case ast.Call(func=ast.Name(id=name), args=arguments, keywords=[]):
                return self._call(name, arguments, depth)
        raise ExpressionError(f'holds "{self._written(node)}", which is not plain arithmetic. {_SPELLING}')

    def _written(self, node: ast.expr) -> str:
        return self.source[node.col_offset : node.end_col_offset]

    def _number(self, node: ast.Constant) -> str:
        written = self._written(node)
        if not _DECIMAL.fullmatch(written) or not math.isfinite(float(written)):
            raise ExpressionError(f'holds "{written}", which is not a finite decimal number. Correct it.')
        return _literal(float(written))

    def _name(self, name: str) -> str:
        if name in self.variables:
            self.used.add(name)
            return f"{{{name}}}"
        if name in _CONSTANTS:
            return _literal(_CONSTANTS[name])
        raise ExpressionError(f'uses the unknown name "{name}". Use numbers and {", ".join(self.variables)}.')

    def _call(self, name: str, arguments: list[ast.expr], depth: int) -> str:
        if name == "log":
            raise ExpressionError("uses log, which is natural in R but base 10 in Excel. Write ln or log10.")
        if name not in _FUNCTIONS:
            raise ExpressionError(f'uses the unknown function "{name}". Use {", ".join(_FUNCTIONS)}. {_SPELLING}')
        function, count = _FUNCTIONS[name]
        if len(arguments) != count:
            raise ExpressionError(f"gives {name} {len(arguments)} arguments, but it takes {count}. {_SPELLING}")
        return f"{function}({', '.join(self.to_sql(argument, depth + 1) for argument in arguments)})"
