"""Widgets that show a value kept elsewhere, and report changes to it."""

import math
from collections.abc import Callable, Mapping
from typing import Any

import streamlit as st
from streamlit.runtime.uploaded_file_manager import UploadedFile

from chargerplace.basics import limits
from chargerplace.basics.errors import ScenarioError, quoted
from chargerplace.files.numbers import is_ambiguous, parse_number


def on_change(key: str, shown: Any, apply: Callable[[Any], object]) -> Callable[[], None]:
    """A widget's callback, which gives `apply` only what the user has changed. `shown` is what the widget holds now.

    Every message from the browser has the values of all its widgets. If the page has dropped or replaced one of them
    meanwhile, Streamlit takes its old value for a new one and calls back, which would undo whatever came after.
    """

    def changed() -> None:
        nonlocal shown
        value = st.session_state.get(key, shown)
        if value != shown:
            shown = value
            if value is not None:
                apply(value)

    return changed


def bound(
    widget: Callable[..., Any], label: str, name: str, value: Any, apply: Callable[[Any], object], **options: Any
) -> None:
    """Show `value` in a widget, and give the user's changes to `apply`.

    When the value changes in any other way, as by undo, or when a change is refused, the widget is replaced by a
    fresh one. Setting its state instead would let a message already on its way from the browser put the old value back.
    """
    state = st.session_state
    versions: dict[str, int] = state.setdefault("widget-versions", {})
    if state.get(f"{name}-{versions.setdefault(name, 0)}", value) != value:
        versions[name] += 1
    key = f"{name}-{versions[name]}"
    if "options" in options and widget not in (st.segmented_control, st.multiselect):
        options["index"] = None if value is None else list(options["options"]).index(value)
    else:
        options["default" if "options" in options else "value"] = value
    widget(label, key=key, on_change=on_change(key, value, apply), **options)


def number(
    label: str, name: str, value: float | None, apply: Callable[[float], object], step: float = 0, **options: Any
) -> None:
    """A number of any size. Its limits are left to the scenario's own checks, whose messages name the cause."""
    usual_step = float(f"{abs(value or 1) / 10:.0e}")
    shown = None if value is None else float(value)
    bound(st.number_input, label, name, shown, apply, step=float(step or usual_step), format="%.10g", **options)


def optional_number(
    label: str, name: str, value: float | None, apply: Callable[[Callable[[], float | None]], object], **options: Any
) -> None:
    """A number that may be left blank, which Streamlit's own box does not allow once it holds one.

    `apply` is given a function that reads the number, so that it can take a refusal like any other.
    """

    def typed(words: str) -> None:
        def read() -> float | None:
            if "." in words and is_ambiguous(words):
                plain = f"{words.replace('.', '')} or {parse_number(words, label, {'.'}):g}"
                raise ScenarioError(f"Does {quoted(words)} mean {plain}? Write it as one of those.")
            return parse_number(words, "That", {"."}) if words.strip() else None

        apply(read)

    bound(st.text_input, label, name, "" if value is None else f"{value:.10g}", typed, **options)


def whole(label: str, name: str, value: int | None, apply: Callable[[int], object], **options: Any) -> None:
    bound(st.number_input, label, name, value, apply, step=1, **options)


def choice(
    label: str, name: str, value: Any, titles: Mapping[Any, str], apply: Callable[[Any], object], **options: Any
) -> None:
    bound(
        st.selectbox,
        label,
        name,
        value,
        apply,
        options=list(titles),
        format_func=titles.get,
        filter_mode=None,
        **options,
    )


def grouped_choice(
    label: str, name: str, value: str, groups: Mapping[str, Mapping[str, str]], apply: Callable[[str], object]
) -> None:
    """A list with a heading above each group. Streamlit's has none, so a heading is an option for its group's first."""
    titles = {key: title for heading, group in groups.items() for key, title in {heading: heading, **group}.items()}
    choice(label, name, value, titles, lambda key: apply(next(iter(groups.get(key, [key])))))
    option = f'[role="listbox"][aria-label="{label}"] [role="option"]'
    headings = ", ".join(f'[data-key="{place}"]' for place, key in enumerate(titles) if key in groups)
    rules = f"{option}:is({headings}) {{ font-weight: 700; }} {option}:not({headings}) {{ text-indent: 0.7rem; }}"
    st.html(f"<style>{rules}</style>")


def kept(widget: Callable[..., Any], label: str, name: str, default: Any, **options: Any) -> Any:
    """A widget's value, which survives a page switch. It returns to the default if the options no longer allow it."""
    values: dict[str, Any] = st.session_state.setdefault("kept", {})
    value = values.get(name, default)
    low, high = options.get("min_value", -math.inf), options.get("max_value", math.inf)
    if value not in [*options.get("options", [value]), default] or (
        isinstance(value, int | float) and not low <= value <= high
    ):
        value = default
    bound(widget, label, name, value, lambda new: values.update({name: new}), **options)
    return value


def keep(values: dict[str, Any]) -> None:
    """Set the values of `kept` widgets."""
    st.session_state.setdefault("kept", {}).update(values)


def button(label: str, action: Callable[[], object], **options: Any) -> None:
    """A button whose action comes before the page is drawn again."""

    def clicked() -> None:
        action()

    st.button(label, on_click=clicked, **options)


def kept_value(name: str, default: Any) -> Any:
    """The value of a `kept` widget, for a part of the page that is drawn before it."""
    return st.session_state.get("kept", {}).get(name, default)


def upload(
    label: str,
    name: str,
    types: list[str] | None,
    apply: Callable[[str, bytes], object],
    most_bytes: int = limits.FILE_BYTES,
) -> None:
    """Take one file, and be empty again afterwards."""
    state = st.session_state
    key = f"{name}-{state.setdefault('uploads', 0)}"

    def taken(file: UploadedFile) -> None:
        state["uploads"] += 1
        apply(file.name, file.getvalue())

    st.file_uploader(label, types, key=key, on_change=on_change(key, None, taken), max_upload_size=most_bytes // 2**20)
