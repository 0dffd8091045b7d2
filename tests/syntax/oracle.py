"""Asks SWI-Prolog how it reads and writes, many texts to a process."""

import json
import os
import subprocess
from pathlib import Path

from hypothesis import given, settings

from neurolog.logic.terms import String, Var, subterms


def ask(swipl, folder, goal, texts):
    """One answer for each text, which is None for a syntax error."""
    questions = folder / "questions.pl"
    questions.write_text("".join(f"{codes(text)}.\n" for text in texts))
    script = Path(__file__).with_name("oracle.pl")
    command = [swipl, "-q", "-g", f"{goal}('{questions}')", "-t", "halt", script]
    environment = os.environ | {"LC_ALL": "C.UTF-8"}
    done = subprocess.run(command, capture_output=True, check=True, env=environment, timeout=300)
    answers = [json.loads(line) for line in done.stdout.splitlines()]
    assert len(answers) == len(texts)
    return answers


def codes(text):
    return list(map(ord, text))


def flat(term):
    """The encoding that oracle.pl uses."""
    numbers, parts = {}, []
    for part in subterms(term):
        if type(part) is Var:
            parts.append([0, numbers.setdefault(part, len(numbers))])
        elif type(part) is int:
            parts.append([1, part])
        elif type(part) is float:
            parts.append([2, *codes(f"{part:.17e}")])
        elif type(part) is String:
            parts.append([3, *codes(part.text)])
        elif type(part) is str:
            parts.append([4, *codes(part)])
        else:
            parts.append([5, len(part) - 1, *codes(part[0])])
    return parts


def sample(strategy, size):
    found = []
    settings(max_examples=size)(given(strategy)(lambda example: found.append(example)))()
    return found
