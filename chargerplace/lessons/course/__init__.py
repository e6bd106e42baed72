"""The course: nine steps of a few slides each. A slide is plain data, made afresh from the learner's progress."""
