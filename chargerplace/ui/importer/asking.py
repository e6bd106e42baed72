"""The importer's questions, as controls."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeVar

import streamlit as st

from chargerplace.importing.questions import Question
from chargerplace.ui.core import text, widgets
from chargerplace.ui.core.memo import memo

T = TypeVar("T")
_RADIO_OPTIONS = 7


@dataclass(frozen=True)
class Asked:
    key: str
    question: Question
    about: str = ""
    """The file that it is about, where that could be in doubt."""

    @property
    def answer(self) -> Any:
        """None until the user has chosen."""
        return self.question.choices.get(widgets.kept_value(self.key, None))


def answered(
    slot: str, tag: str, key: object, compute: Callable[[dict[str, Any]], T], asked: list[Asked], about: str = ""
) -> T | None:
    """The result of `compute`, given the answers by topic, or None while one is missing. Its questions join `asked`.

    Answers are kept under `tag`, and the work is repeated only when `key` or an answer changes.
    """

    def attempt(answers: dict[str, Any]) -> T | Question:
        try:
            return compute(answers)
        except Question as question:
            if question.topic in answers:
                raise
            return question.with_traceback(None)

    answers: dict[str, Any] = {}
    while isinstance(result := memo(f"{slot}-{len(answers)}", (key, answers), partial(attempt, answers)), Question):
        asked.append(Asked(f"{tag}-asked-{result.topic}", result, about))
        if asked[-1].answer is None:
            return None
        answers = answers | {result.topic: asked[-1].answer}
    return result


def show(asked: Iterable[Asked]) -> None:
    """An open question stands out. An answered one shrinks to a line, where it can be changed."""
    for one in asked:
        words = f"{one.about}: {one.question.text}" if one.about else one.question.text
        options = list(one.question.choices)
        if one.answer is not None:
            widgets.kept(st.selectbox, text.markdown_safe(words), one.key, None, options=options)
            continue
        text.note(words, "warning")
        ask = partial(widgets.kept, label="Your answer", name=one.key, default=None, label_visibility="collapsed")
        if len(options) > _RADIO_OPTIONS:
            ask(st.selectbox, options=options)
        else:
            ask(st.radio, options=options, format_func=text.markdown_safe, horizontal=max(map(len, options)) < 5)
