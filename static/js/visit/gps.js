// The phone's position through a visit. GPS stays on, so that a point's card has a position as soon as it opens.

/** It needs no signal, but takes longer without one. */
const OPTIONS = { enableHighAccuracy: true, timeout: 90_000 };
const moves = new EventTarget();
let [watch, latest] = [null, null];

function tell(news) {
  latest = news;
  moves.dispatchEvent(new Event("moved"));
}

/** A phone reports only when it moves, so its last fix holds for as long as it is watched, and no longer. */
function watchWhile(wanted) {
  if (watch !== null) navigator.geolocation.clearWatch(watch);
  [watch, latest] = [null, null];
  if (wanted) watch = navigator.geolocation.watchPosition(tell, () => tell({ coords: null }), OPTIONS);
}

export function startGps(signal) {
  watchWhile(true);
  document.addEventListener("visibilitychange", () => watchWhile(!document.hidden), { signal });
  signal.addEventListener("abort", () => watchWhile(false));
}

/** Finds the position once. A phone that is watched and stands still would give no new fix. */
export function locate(found, failed) {
  if (latest?.coords) found(latest);
  else navigator.geolocation.getCurrentPosition(found, failed, OPTIONS);
}

/** Calls `moved` with the position, now and whenever it changes, or with null if it cannot be found. */
export function followGps(moved, signal) {
  moves.addEventListener("moved", () => moved(latest.coords), { signal });
  if (latest) moved(latest.coords);
}
