"""Says why a run learned nothing, or less than it might."""

from collections.abc import Iterator

from neurolog.errors import Notice
from neurolog.grounding.evidence import Evidence
from neurolog.learners.method import Outcome
from neurolog.learners.program import Program, Score
from neurolog.syntax.writer import write_term


def explain(evidence: Evidence, outcome: Outcome, program: Program, train: Score) -> str:
    lines = ["no program was learned"]
    if outcome.tried:
        lines.append(f"  tried: {'; '.join(outcome.tried)}")
    if program.clauses:
        lines.append(f"  the best attempt gets {train.right} of {train.total} examples right:")
        lines += [f"    {line}" for line in str(program).splitlines()]
    if not outcome.convincing:
        lines.append("  labels dealt at random are fitted as well, so this may be chance")
    if outcome.timed_out:
        lines.append("  time ran out; try a larger --timeout")
    return "\n".join(lines)


def fault_notices(evidence: Evidence) -> Iterator[Notice]:
    problem = evidence.problem
    for predicate, fault in evidence.relations.faults().items():
        if predicate not in problem.raising:
            yield Notice(
                f"{write_term(fault.goal)} went wrong, so such calls count as failing:"
                f" {fault.error.message}",
                problem.background.location(predicate),
            )
