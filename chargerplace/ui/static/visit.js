// Runs once on each page, after `visitor` has been set.
document.cookie = `${visitor}; path=/; max-age=31536000; SameSite=Lax`;

// Streamlit adds a history entry for each change to the query string. Only a change of page should be one, or Back
// would step through every move of a slider.
history.pushState = (state, title, address) => {
  const samePage = new URL(address, location.href).pathname === location.pathname;
  History.prototype[samePage ? "replaceState" : "pushState"].call(history, state, title, address);
};
