// Loaded into both processes of the soak. The driver process takes no notice of the message "gauge".
/* global gc, process, module */
function gauge() {
  gc();
  return { heap: process.memoryUsage().heapUsed, handles: process.getActiveResourcesInfo().length };
}

process.on("message", ({ kind }) => kind === "gauge" && process.send({ kind: "pong", gauge: gauge() }));
module.exports = gauge;
