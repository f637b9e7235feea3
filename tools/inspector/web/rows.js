// A table of any length, of which only the rows in view exist. It is one stop of the Tab key: the arrows move in it.

import {element} from "./dom.js";

const ROW_HEIGHT = 22;  // also in style.css
const SPARE_ROWS = 6;

export class RowList {
    // `choose(item, isPassing)` is called for a row. `isPassing` says that the arrow keys came by it.
    constructor(node, choose) {
        Object.assign(this, {node, choose, items: [], cursor: -1, isChosen: () => false, window: ""});
        this.head = element("div", {class: "row head", role: "row"});
        this.body = element("div", {class: "body", role: "rowgroup"});
        node.append(this.head, this.body);
        Object.assign(node, {tabIndex: 0, role: "grid"});
        node.addEventListener("scroll", () => this.draw());
        node.addEventListener("keydown", event => this.onKey(event));
        node.addEventListener("click", ({target}) => {
            const index = target.closest("[data-row]")?.dataset.row;
            if (index !== undefined) this.pick(Number(index), false);
        });
        new ResizeObserver(() => this.reveal()).observe(node);
    }

    // A column is [heading, its width as a track of a CSS grid]. `cellsOf(item)` gives a row's contents.
    setRows(columns, items, cellsOf) {
        Object.assign(this, {items, cellsOf, cursor: -1});
        this.node.style.setProperty("--columns", columns.map(([, width]) => width).join(" "));
        this.node.ariaRowCount = items.length + 1;
        this.head.replaceChildren(...columns.map(([text]) =>
            element("span", {role: "columnheader", title: text}, text)));
        this.body.style.height = `${items.length * ROW_HEIGHT}px`;
        this.node.scrollTop = 0;
        this.draw(true);
    }

    // Marks the rows that belong to the view, and scrolls to them.
    setChosen(isChosen) {
        this.isChosen = isChosen;
        const wasOn = this.cursor >= 0 && isChosen(this.items[this.cursor]);
        const first = wasOn ? this.cursor : this.items.findIndex(isChosen);
        if (first >= 0) {
            this.cursor = first;
            this.reveal();
        }
        this.draw(true);
    }

    // The heading covers the first row's worth of what is scrolled.
    reveal() {
        const {node} = this;
        const top = this.cursor * ROW_HEIGHT;
        const room = node.clientHeight - ROW_HEIGHT;
        const shortfall = Math.max(node.scrollTop - top, top + ROW_HEIGHT - node.scrollTop - room);
        if (this.cursor >= 0 && room > 0 && shortfall > 0) {
            const nearest = top < node.scrollTop ? top : top + ROW_HEIGHT - room;
            node.scrollTop = shortfall > ROW_HEIGHT ? top - (room - ROW_HEIGHT) / 2 : nearest;
        }
        this.draw();
    }

    draw(hasChanged = false) {
        const first = Math.max(0, Math.floor(this.node.scrollTop / ROW_HEIGHT) - SPARE_ROWS);
        const end = first + Math.ceil(this.node.clientHeight / ROW_HEIGHT) + 2 * SPARE_ROWS;
        if (!hasChanged && this.window === `${first} ${end}`) return;
        this.window = `${first} ${end}`;
        this.body.style.paddingTop = `${Math.min(first, this.items.length) * ROW_HEIGHT}px`;
        const rows = this.items.slice(first, end).map((item, offset) => this.row(item, first + offset));
        this.body.replaceChildren(...rows);
        this.node.setAttribute("aria-activedescendant", `${this.node.id}-${this.cursor}`);
    }

    row(item, index) {
        const cells = this.cellsOf(item).map(contents => element("span", {role: "gridcell"}, contents));
        for (const cell of cells) cell.title = cell.textContent;
        return element("div", {
            id: `${this.node.id}-${index}`, class: index === this.cursor ? "row cursor" : "row", role: "row",
            "data-row": index, "aria-rowindex": index + 2, "aria-selected": this.isChosen(item),
        }, cells);
    }

    pick(index, isPassing) {
        if (!this.items.length) return;
        this.cursor = Math.max(0, Math.min(this.items.length - 1, index));
        this.choose(this.items[this.cursor], isPassing);
        this.reveal();
        this.draw(true);
    }

    onKey(event) {
        const {key} = event;
        // They scroll a table that is too wide, and otherwise step through the pass.
        if (/^Arrow(Left|Right)$/.test(key) && this.node.scrollWidth > this.node.clientWidth) event.stopPropagation();
        const page = Math.max(1, Math.floor(this.node.clientHeight / ROW_HEIGHT) - 2);
        const move = {ArrowUp: -1, ArrowDown: 1, PageUp: -page, PageDown: page, Home: -Infinity, End: Infinity,
                      Enter: 0}[key];
        if (move === undefined || event.altKey) return;
        event.preventDefault();
        this.pick(this.cursor + move, move !== 0);
    }
}
