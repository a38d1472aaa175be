"""The --classifier option: scikit-learn's classes by their full names, with plain settings."""

import ast
import importlib
from typing import Any

from emg_prosthesis.errors import EmgError


def parse_classifier(text: str) -> Any:
    """Several with commas between them make a pipeline. The text is never run as code."""
    from sklearn.pipeline import make_pipeline

    try:
        tree = ast.parse(text.strip(), mode="eval").body
        steps = [_made(step) for step in (tree.elts if isinstance(tree, ast.Tuple) else [tree])]
    except (SyntaxError, ValueError, TypeError, ImportError, AttributeError) as error:
        raise EmgError(
            f"--classifier cannot use {text[:80]!r}: {error}.\n"
            "Write it like 'sklearn.linear_model.LogisticRegression(C=0.1)'."
        ) from error
    return steps[0] if len(steps) == 1 else make_pipeline(*steps)


def _made(node: ast.expr) -> Any:
    call = node if isinstance(node, ast.Call) else ast.Call(node, [], [])
    module, _, name = ast.unparse(call.func).rpartition(".")
    kind = getattr(importlib.import_module(module), name)
    if not (isinstance(kind, type) and hasattr(kind, "get_params")):
        raise ValueError(f"{name} is no class of an estimator")
    settings = {str(keyword.arg): _value(keyword.value) for keyword in call.keywords}
    return kind(*map(_value, call.args), **settings)


def _value(node: ast.expr) -> Any:
    return _made(node) if isinstance(node, ast.Call) else ast.literal_eval(node)
