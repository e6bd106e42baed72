"""The calculations behind the lesson pages. All run the real solvers on real coordinates."""
