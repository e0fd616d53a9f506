// How the tabs and the service worker tell each other of a change, and keep out of each other's way.

/** Tells every page that the store has changed. */
export const news = new BroadcastChannel("noiseapp");
const announcer = new BroadcastChannel("noiseapp");
export const announce = () => announcer.postMessage("changed");

const lastOf = {};
const running = new Set();

/** Runs `work` when no other work of that name is running. Plain HTTP has no locks, so there it holds for this tab. */
export function alone(name, work) {
  if (navigator.locks) return navigator.locks.request(`noiseapp-${name}`, work);
  const run = async () => {
    running.add(name);
    try {
      return await work();
    } finally {
      running.delete(name);
    }
  };
  return (lastOf[name] = (lastOf[name] ?? Promise.resolve()).then(run, run));
}

/** The names of the work that is running alone now. */
export async function atWork() {
  if (!navigator.locks) return [...running];
  const { held, pending } = await navigator.locks.query();
  return [...held, ...pending].map(({ name }) => name.replace("noiseapp-", ""));
}

/** How long to wait for the server when the phone has an older answer, and when it has none. */
export const BRIEFLY = 2_500;
export const LONGER = 12_000;

/** Waits for `work`, but no longer than this. The work goes on. */
export const atMost = (milliseconds, work) => Promise.race([work, new Promise((resolve) => setTimeout(resolve, milliseconds))]);
