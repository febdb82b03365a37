"""Allometric equations: from the text that a user writes to SQL that dbt runs."""

from ingest.equations.catalogue import compile_equations, equation_macro
from ingest.equations.expression import Expression, ExpressionError, parse_expression

__all__ = ["Expression", "ExpressionError", "compile_equations", "equation_macro", "parse_expression"]
