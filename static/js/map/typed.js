// Reads the coordinates in a form's fields. Pages write them with a decimal comma and a true minus sign.

/** Returns the position that a latitude and a longitude give, or null if they give none. */
export function typedPosition(...texts) {
  const [lat, lon] = texts.map((text) => parseFloat(text?.replace("−", "-").replace(",", ".")));
  return Math.abs(lat) <= 85 && Math.abs(lon) <= 180 ? [lat, lon] : null;
}
