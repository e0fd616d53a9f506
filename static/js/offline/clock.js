// The city's wall time, as `2026-03-02T23:58:10`, whatever zone and hour the phone is set to.

export const wallTime = (pack, moment = Date.now() + pack.skew) =>
  new Date(moment + pack.utc_offset * 1000).toISOString().slice(0, 19);

export const secondsBetween = (earlier, later) => (Date.parse(`${later}Z`) - Date.parse(`${earlier}Z`)) / 1000;

export const shown = (wall) => (wall ? `${wall.slice(8, 10)}/${wall.slice(5, 7)} ${wall.slice(11, 16)}` : "");
