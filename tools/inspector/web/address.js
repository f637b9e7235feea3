// The view, kept in the page's address so that reload, Back and a link all restore it. Every control changes the view
// here, and shows what it finds here.

// A browser ignores a page that rewrites its address too often.
const MIN_WRITE_INTERVAL_MS = 150;

// Each of these reads one member of a view, and gives null for what it cannot read.
export const whole = text => /^\d{1,10}$/.test(text) ? Number(text) : null;
export const positive = text => Number(text) > 0 && Number.isFinite(Number(text)) ? Number(text) : null;
export const words = text => text || null;
export const pixel = text => /^\s*\d{1,10}\s*,\s*\d{1,10}\s*$/.test(text) ? text.split(",").map(Number) : null;
export const point = text => /^-?\d+(\.\d+)?,-?\d+(\.\d+)?$/.test(text) ? text.split(",").map(Number) : null;

const textOf = value => typeof value === "string" ? encodeURIComponent(value) : String(value);

export class Address {
    // `members` has the reader of each. `complete` makes a view valid, and `show` puts it on the screen.
    constructor(members, complete, show) {
        Object.assign(this, {members, complete, show, timer: null, isStale: false});
    }

    start() {
        for (const event of ["popstate", "hashchange"]) addEventListener(event, () => this.read());
        addEventListener("pageshow", event => event.persisted && this.read());
        addEventListener("beforeunload", () => this.flush());
        this.read();
    }

    read() {
        const given = new URLSearchParams(location.hash.slice(1));
        const view = Object.entries(this.members).map(([name, read]) => [name, read(given.get(name) ?? "")]);
        this.view = this.complete(Object.fromEntries(view), given.size === 0);
        this.isStale = true;
        this.flush();
        this.show(this.view);
    }

    text() {
        const set = Object.entries(this.view).filter(([, value]) => value !== null);
        return `#${set.map(([name, value]) => `${name}=${textOf(value)}`).join("&")}`;
    }

    flush() {
        if (this.isStale && location.hash !== this.text()) history.replaceState(null, "", this.text());
        this.isStale = false;
    }

    // For a choice that Back should undo.
    go(changes) {
        this.flush();
        this.view = this.complete({...this.view, ...changes}, false);
        if (location.hash !== this.text()) history.pushState(null, "", this.text());
        this.show(this.view);
    }

    // For one of many small changes, such as a drag makes.
    adjust(changes) {
        this.view = this.complete({...this.view, ...changes}, false);
        this.isStale = true;
        if (this.timer === null) this.flushFromNowOn();
        this.show(this.view);
    }

    flushFromNowOn() {
        this.timer = this.isStale ? setTimeout(() => this.flushFromNowOn(), MIN_WRITE_INTERVAL_MS) : null;
        this.flush();
    }
}
