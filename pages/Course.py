"""Seven steps, from one charger to a trap of your own."""

from chargerplace.ui.core.shell import page
from chargerplace.ui.lessons.course import show_course

with page("Course") as workspace:
    show_course(workspace)
