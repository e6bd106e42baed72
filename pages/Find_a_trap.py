"""A released route. It opens the course at the building of traps."""

from chargerplace.ui.core.shell import page
from chargerplace.ui.lessons.course import show_course

with page("Course") as workspace:
    show_course(workspace, first_step=7)
