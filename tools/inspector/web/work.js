// Work that takes a while, done so that the page stays responsive and says that it is busy.

const SLICE_MS = 25;
let waiting = 0;
let sliceEnd = 0;

export function showBusy() {
    document.body.setAttribute("aria-busy", waiting > 0);
}

// Lets the browser paint and take input, if it has had no turn for a while.
export async function breathe() {
    if (performance.now() < sliceEnd) return;
    await new Promise(resolve => setTimeout(resolve));
    sliceEnd = performance.now() + SLICE_MS;
}

// Runs one job at a time, and only the latest of those that wait. Meanwhile `node` has the class "loading".
export class LatestJob {
    constructor(node) {
        this.node = node;
        this.latest = 0;
        this.queue = Promise.resolve();
    }

    // The job gets a function that says whether its result is still wanted.
    start(job) {
        const turn = ++this.latest;
        const isWanted = () => turn === this.latest;
        ++waiting;
        showBusy();
        this.node.classList.add("loading");
        sliceEnd = performance.now() + SLICE_MS;
        this.queue = this.queue.then(() => isWanted() && job(isWanted)).catch(reportError).then(() => {
            if (isWanted()) this.node.classList.remove("loading");
            --waiting;
            showBusy();
        });
    }
}

addEventListener("error", ({message}) => {
    document.getElementById("failure").textContent = `The page cannot show this: ${message}`;
});
