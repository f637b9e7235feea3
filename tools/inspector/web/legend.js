// The values in the stencil picture. Choosing one isolates it.

import {byId, element, span, swatch} from "./dom.js";
import {shownStencil, stencilColor} from "./looks.js";
import {count} from "./words.js";

// More than this leave no room for their counts, which then show under the pointer.
const MAX_COUNTED_VALUES = 12;

export class Legend {
    constructor(address) {
        this.node = byId("legend");
        this.node.addEventListener("click", ({target}) => {
            const value = target.closest("button")?.value;
            if (value !== undefined) address.go({value: Number(value) === address.view.value ? null : Number(value)});
        });
        // All the values are one stop of the Tab key.
        this.node.addEventListener("keydown", event => {
            const next = {ArrowLeft: event.target.previousSibling, ArrowRight: event.target.nextSibling,
                          Home: this.node.firstChild, End: this.node.lastChild}[event.key];
            if (next === undefined || event.altKey) return;
            event.preventDefault();
            if (next) this.makeCurrent(next, true);
        });
        for (let bit = 0; bit < 8; ++bit) byId("bit").append(element("option", {value: bit}, `bit ${bit}`));
        byId("bit").addEventListener("change", ({target: {value}}) =>
            address.go({bit: value ? Number(value) : null, value: null}));
    }

    makeCurrent(current, takesFocus) {
        for (const button of this.node.children) button.tabIndex = button === current ? 0 : -1;
        if (takesFocus) current?.focus();
    }

    // `stencil` is null if there is none to show.
    show(stencil, {bit, value: isolated}) {
        const counts = new Uint32Array(256);
        stencil?.histogram().forEach((pixels, value) => counts[shownStencil(value, bit)] += pixels);
        const values = Array.from(counts.keys()).filter(value => counts[value] || stencil && value === isolated);
        const focused = this.node.contains(document.activeElement) ? Number(document.activeElement.value) : null;
        this.node.replaceChildren(...values.map(value => {
            const pixels = `${count(counts[value])} px`;
            const isCounted = values.length <= MAX_COUNTED_VALUES || value === isolated;
            return element("button", {value, title: `${value}: ${pixels}`, "aria-pressed": value === isolated},
                           swatch(stencilColor(value, bit)), value, isCounted ? span(`: ${pixels}`, "dim") : "");
        }));
        this.makeCurrent(this.node.children[Math.max(0, values.indexOf(focused ?? isolated))], focused !== null);
    }
}
