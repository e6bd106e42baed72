// Runs once on each page, after `visit` has been set.
document.cookie = `${visit.cookie}; path=/; max-age=31536000; SameSite=Lax`;

// Only the browser knows whether it has kept the cookie, and only the server whether cookies get through to it.
if (!(visit.cookiesArrive && document.cookie.includes(visit.cookie)) && !window.cpCookieWarning) {
  const make = (tag, properties) => Object.assign(document.createElement(tag), properties);
  const warning = (window.cpCookieWarning = make("div", { className: "cp-cookie-warning", role: "alert" }));
  const words =
    "A reload will not bring your work back, because cookies do not get from this browser to the app. " +
    "Keep your work with Save in the Planner, or allow cookies for this address and reload before you start.";
  warning.append(words, make("button", { textContent: "Close", onclick: () => warning.remove() }));
  document.body.append(warning);
}

// Streamlit adds a history entry for each change to the query string. Only a change of page should be one, or Back
// would step through every move of a slider.
history.pushState = (state, title, address) => {
  const samePage = new URL(address, location.href).pathname === location.pathname;
  History.prototype[samePage ? "replaceState" : "pushState"].call(history, state, title, address);
};
