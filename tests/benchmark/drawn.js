// Milliseconds from the next click or key press until the step in view has its last text and paint.
() => {
  if (!window.activity) {
    window.activity = {last: 0}
    const mark = () => { window.activity.last = performance.now() }
    const plots = Bokeh.require("models/plots/plot_canvas").PlotView.prototype
    const paint = plots._actual_paint
    plots._actual_paint = function () { paint.call(this); if (this.el.checkVisibility()) mark() }
    Bokeh.documents[0].on_change(({attr}) => ["top", "html"].includes(attr) && requestAnimationFrame(mark))
  }
  window.drawn = new Promise((resolve) => {
    const begin = (event) => {
      const timer = setInterval(() => {
        if (performance.now() - Math.max(window.activity.last, event.timeStamp) > 1200) {
          clearInterval(timer)
          resolve(window.activity.last - event.timeStamp)
        }
      }, 100)
    }
    for (const kind of ["pointerup", "keydown"]) addEventListener(kind, begin, {once: true, capture: true})
  })
}
