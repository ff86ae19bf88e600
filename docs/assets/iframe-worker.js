// The search runs in a worker, which browsers refuse to a page opened from disk. There it runs in a
// hidden frame. Material fetches a script for this from the network unless it is given a file with
// "iframe-worker" in its name.
if (location.protocol === "file:") {
  const deliver = (target, data) =>
    target.dispatchEvent(new MessageEvent("message", { data: structuredClone(data) }));

  window.Worker = class extends EventTarget {
    #scope;

    constructor(url) {
      super();
      const frame = document.createElement("iframe");
      frame.hidden = true;
      frame.srcdoc = `<script src="${url}"></script>`;
      this.#scope = new Promise((resolve) => {
        frame.onload = () => {
          frame.contentWindow.postMessage = (data) => deliver(this, data);
          resolve(frame.contentWindow);
        };
      });
      document.body.append(frame);
    }

    postMessage(data) {
      this.#scope.then((scope) => deliver(scope, data));
    }
  };
}
