"""The verdict in words."""

from html import escape

from cp2viz.detection.explanation import Explanation
from cp2viz.detection.verdict import Verdict
from cp2viz.display.narration import Status, Story

_WORDS = {
    Verdict.CP2: ("good", "✓ A real basis exists", "Eigenvectors of Λ form the defining so(N)."),
    Verdict.NO_CP2: ("bad", "✗ No real basis", "No eigenvectors of Λ form the defining so(N)."),
    Verdict.UNDECIDED: ("open", "? Undecided", "The search found nothing, but Λ has other eigenbases."),
}


def banner(tone: str, headline: str, words: str) -> str:
    return f'<div class="banner {tone}" role="status"><b class="headline">{headline}</b> {words}</div>'


def error_banner(message: str) -> str:
    first, _, excerpt = message.partition("\n")
    quoted = f"<pre>{escape(excerpt)}</pre>" if excerpt else ""
    return banner("open", "⚠ No verdict: check the input", escape(first) + quoted)


def verdict_banner(steps: Explanation) -> str:
    return banner(*_WORDS[steps.verdict])


def verdict_story(steps: Explanation) -> Story:
    status = {Verdict.CP2: Status.PASSED, Verdict.UNDECIDED: Status.OPEN}.get(steps.verdict, Status.FAILED)
    return Story(status, _WORDS[steps.verdict][2])
