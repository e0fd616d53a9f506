// Hands the notice to the phone's share sheet: its PDF if that has arrived, and always its link.

/** The sheet opens only straight after a tap, so the PDF is fetched beforehand, as soon as the worker has signed it. */
async function signedCopy(address, name) {
  for (let delay = 1000; ; delay = Math.min(delay * 1.5, 30_000)) {
    try {
      const reply = await fetch(address, { redirect: "manual" });
      const type = reply.headers.get("Content-Type");
      if (reply.ok && type === "application/pdf") return new File([await reply.blob()], name, { type });
    } catch {
      // No signal: try again later.
    }
    await new Promise((wake) => setTimeout(wake, delay));
  }
}

/** Shows `button` where the browser can share. `fallback` shows where it cannot, and once it has failed. */
export function offerSharing(button, fallback, pdfAddress) {
  if (!navigator.share) return;
  const { share: url, title, name } = button.dataset;
  let shared = { title, text: title, url };
  if (navigator.canShare?.({ files: [new File([""], name, { type: "application/pdf" })] })) {
    signedCopy(pdfAddress, name).then((file) => (shared = { title, text: `${title} ${url}`, files: [file] }));
  }
  button.hidden = false;
  fallback.hidden = true;
  button.addEventListener("click", () =>
    navigator.share(shared).catch((error) => {
      if (error.name !== "AbortError") fallback.hidden = false;
    }),
  );
}
