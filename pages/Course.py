"""The course, from one charger to a greedy rule of your own."""

from chargerplace.ui.core.shell import page
from chargerplace.ui.lessons.course import show_course

with page("Course") as workspace:
    show_course(workspace)
