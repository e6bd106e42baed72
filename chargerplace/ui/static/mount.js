// Streamlit calls this on every change of data. It loads the view's module once and hands it the latest data.
export default function (component) {
  const host = component.parentElement;
  const { addresses, view } = component.data;
  host.cpLatest = component;
  host.cpView ??= import(new URL(`${addresses.scripts}${view}.js`, document.baseURI).href).then((module) =>
    module.default(host, component.data),
  );
  const loading = host.cpView;
  loading.then((instance) => host.cpView === loading && instance.update(host.cpLatest));
  return () => {
    // Streamlit also cleans up after a call that a newer one has overtaken, while the view is still in use.
    if (host.isConnected) return;
    host.cpView?.then((instance) => instance.destroy());
    host.cpView = undefined;
  };
}
