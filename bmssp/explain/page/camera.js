/* global byId */
/* exported camera */
// Which part of the picture is in view. Below a zoom of 1 its text is too small, and is left out.
const camera = {
  following: false,

  // A new arrangement. If it is too large to read whole, the view follows the steps.
  reset(box, whole, zoom) {
    Object.assign(this, { box, whole, usualZoom: zoom });
    const isTooLarge = this.fittingZoom() < 0.97;
    byId("zoom-follow").hidden = !isTooLarge;
    this.setFollowing(isTooLarge);
    this.look(whole.x, whole.y, Math.max(1, this.fittingZoom()));
  },

  fittingZoom() {
    return Math.min(this.usualZoom, this.box.x / this.whole.width, this.box.y / this.whole.height);
  },

  look(x, y, zoom) {
    Object.assign(this, { x, y, zoom });
    const [width, height] = [this.box.x / zoom, this.box.y / zoom];
    byId("graph").setAttribute("viewBox", `${x - width / 2} ${y - height / 2} ${width} ${height}`);
    byId("picture").classList.toggle("far", zoom < 1);
  },

  setFollowing(on) {
    this.following = on;
    byId("zoom-follow").setAttribute("aria-pressed", on);
  },

  // Keeps what the step is about in view, with as little empty space as may be.
  attend(subject = this.subject) {
    this.subject = subject;
    if (!this.following) return;
    const centre = (axis, extent) => {
      const inSight = this.zoom === 1 && Math.abs(subject[axis] - this[axis]) < this.box[axis] / 2 - 70;
      const leeway = Math.max(0, (extent - this.box[axis]) / 2);
      const wanted = (inSight ? this : subject)[axis];
      return Math.max(this.whole[axis] - leeway, Math.min(this.whole[axis] + leeway, wanted));
    };
    this.look(centre("x", this.whole.width), centre("y", this.whole.height), 1);
  },

  fit() {
    this.setFollowing(false);
    this.look(this.whole.x, this.whole.y, this.fittingZoom() < 0.97 ? this.fittingZoom() : Math.max(1, this.fittingZoom()));
  },

  magnify(factor, about = this) {
    this.setFollowing(false);
    this.look(about.x + (this.x - about.x) / factor, about.y + (this.y - about.y) / factor, this.zoom * factor);
  },
};

byId("zoom-follow").onclick = () => {
  if (camera.following) return camera.fit();
  camera.setFollowing(true);
  camera.attend();
};
byId("zoom-fit").onclick = () => camera.fit();
byId("zoom-in").onclick = () => camera.magnify(3 / 2);
byId("zoom-out").onclick = () => camera.magnify(2 / 3);
byId("graph").ondblclick = (event) =>
  camera.magnify(2, new DOMPoint(event.clientX, event.clientY).matrixTransform(byId("graph").getScreenCTM().inverse()));
byId("graph").onpointermove = (event) => {
  const { x, y, zoom } = camera;
  if (event.buttons === 1) camera.look(x - event.movementX / zoom, y - event.movementY / zoom, zoom);
};
