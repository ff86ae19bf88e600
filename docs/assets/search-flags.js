// To the search, a leading minus excludes a word, so "--horizon" would find nothing.
{
  const post = Worker.prototype.postMessage;
  Worker.prototype.postMessage = function (message) {
    const isQuery = typeof message.data === "string";
    post.call(this, isQuery ? { ...message, data: message.data.replaceAll("--", "") } : message);
  };
}
