"""The course: why greedy rules fail, and when they work."""

from chargerplace.ui.core.shell import page
from chargerplace.ui.lessons.course import show_course

with page("Course") as workspace:
    show_course(workspace)
