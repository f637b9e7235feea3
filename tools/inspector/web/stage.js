// The pictures side by side. They pan and zoom together, and share one pointer and one pin.

import {Camera} from "./camera.js";
import {byId} from "./dom.js";

const CAPTIONS_HEIGHT = 40;
const MIN_FIGURE_WIDTH = 270;
const MAX_CLICK_DISTANCE = 4;
const ARROWS = {ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1]};
const ZOOM_KEYS = {"+": 2, "=": 2, "-": 0.5};

export class Stage {
    // `address` holds the view. The stage uses its zoom, center, pin and only. `onPin` gets a pixel of the framebuffer.
    constructor(address, onPin) {
        Object.assign(this, {address, onPin, figures: [], pointer: null, painted: null});
        new ResizeObserver(() => this.show()).observe(byId("stage"));
        byId("zoom").addEventListener("change", ({target: {value}}) => {
            const center = this.pin()?.map(at => at + 0.5) ?? this.camera.center;
            address.adjust(value === "fit" ? {zoom: null, center: null} : {zoom: Number(value), center});
        });
    }

    setFigures(figures, area) {
        Object.assign(this, {figures, area, pointer: null, painted: null, only: undefined});
        figures.forEach((figure, index) => {
            this.listenToMouse(figure.canvas);
            this.listenToKeys(figure.canvas);
            figure.button.addEventListener("click", () => {
                this.address.go({only: this.only === index ? null : index});
                figure.button.focus();
            });
        });
    }

    // Within the area; null if it is outside.
    pin() {
        const {pin} = this.address.view;
        const place = pin && [pin[0] - this.area.x, pin[1] - this.area.y];
        return place && Math.min(...place) >= 0 && place[0] < this.area.width && place[1] < this.area.height
            ? place : null;
    }

    inFramebuffer([x, y]) {
        return [this.area.x + x, this.area.y + y];
    }

    // A picture that is not the only one shown keeps its caption, and so its value.
    arrange() {
        const only = this.figures[this.address.view.only] ? this.address.view.only : null;
        const open = this.figures.filter((_, index) => only === null || index === only);
        if (only !== this.only) {
            this.only = only;
            byId("pictures").replaceChildren(...open.map(figure => figure.node));
            byId("folded").replaceChildren(...this.figures.filter(each => !open.includes(each)).map(each => each.node));
            this.figures.forEach(({button, name}, index) => {
                button.textContent = index === only ? "\u2212" : "+";
                button.title = button.ariaLabel = index === only ? "Show all pictures" : `Enlarge ${name}`;
            });
        }
        const {clientWidth, clientHeight} = byId("pictures");
        const scaleWith = columns => Math.min(clientWidth / columns / this.area.width,
            (clientHeight / Math.ceil(open.length / columns) - CAPTIONS_HEIGHT) / this.area.height);
        let best = 1;
        for (let columns = 2; columns <= open.length && clientWidth / columns >= MIN_FIGURE_WIDTH; ++columns) {
            if (scaleWith(columns) > scaleWith(best)) best = columns;
        }
        byId("pictures").style.gridTemplateColumns = `repeat(${best}, minmax(0, 1fr))`;
        return open;
    }

    // Paints again if the figures have new looks, or the camera has moved.
    show(hasNewLooks = false) {
        if (!this.area) return;
        const open = this.arrange();
        const box = open[0]?.canvas.getBoundingClientRect() ?? {width: 1, height: 1};
        this.camera = new Camera(this.area, [box.width, box.height], this.address.view);
        const painted = JSON.stringify([this.camera, this.only, devicePixelRatio]);
        if (hasNewLooks || painted !== this.painted) open.forEach(figure => figure.paint(this.camera));
        this.painted = painted;
        const {zoom} = this.address.view;
        Object.assign(byId("other-zoom"), {value: zoom, textContent: `${Math.round(100 * zoom)}%`});
        byId("zoom").value = zoom ?? "fit";
        this.showPlaces();
    }

    showPlaces() {
        const places = {pointer: this.pointer, pin: this.pin()};
        for (const figure of this.figures) figure.showPlaces(this.camera, places);
        const place = places.pointer ?? places.pin;
        byId("position").textContent = place ? this.inFramebuffer(place).join(",") : "";
    }

    pointAt(pixel) {
        this.pointer = pixel;
        this.showPlaces();
    }

    listenToMouse(canvas) {
        const pointOf = ({clientX, clientY}) => {
            const {left, top} = canvas.getBoundingClientRect();
            return [clientX - left, clientY - top];
        };
        let press = null;
        let hover = null;  // a wheel's event has only whole CSS pixels, which may be several texels
        canvas.addEventListener("pointerdown", event => {
            if (event.button !== 0) return;
            press = {point: pointOf(event), camera: this.camera, isDrag: false};
            canvas.setPointerCapture(event.pointerId);
        });
        canvas.addEventListener("pointermove", event => {
            hover = pointOf(event);
            const distance = press && hover.map((at, axis) => at - press.point[axis]);
            if (press) press.isDrag ||= Math.hypot(...distance) > MAX_CLICK_DISTANCE;
            if (press?.isDrag) this.address.adjust(press.camera.draggedBy(distance));
            this.pointAt(this.camera.pixelAt(hover));
        });
        canvas.addEventListener("pointerup", event => {
            const pixel = press && !press.isDrag && this.camera.pixelAt(pointOf(event));
            press = null;
            if (pixel) this.onPin(this.inFramebuffer(pixel));
        });
        canvas.addEventListener("pointercancel", () => press = null);
        canvas.addEventListener("pointerleave", () => this.pointAt(hover = null));
        canvas.addEventListener("wheel", event => {
            event.preventDefault();
            const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 40);
            this.address.adjust(this.camera.zoomedAbout(hover ?? pointOf(event), 2 ** (-pixels / 240)));
        }, {passive: false});
    }

    listenToKeys(canvas) {
        canvas.addEventListener("blur", () => this.pointAt(null));
        canvas.addEventListener("keydown", event => {
            if (event.altKey || event.ctrlKey || event.metaKey) return;
            const {camera} = this;
            const within = place => place.map((at, axis) => Math.max(0, Math.min(camera.extent[axis] - 1, at)));
            const pixel = this.pointer ?? this.pin() ?? within(camera.center.map(Math.floor));
            const middleOf = place => place.map(at => at + 0.5);
            if (event.key in ARROWS) {
                const next = within(pixel.map((at, axis) => at + ARROWS[event.key][axis] * (event.shiftKey ? 10 : 1)));
                if (!camera.shows(next)) this.address.adjust({center: middleOf(next)});
                this.pointAt(next);
            } else if (event.key in ZOOM_KEYS) {
                this.address.adjust(camera.zoomedAbout(camera.pointOf(middleOf(pixel)), ZOOM_KEYS[event.key]));
            } else if (event.key === "Enter") {
                this.onPin(this.inFramebuffer(pixel));
            } else {
                return;
            }
            event.preventDefault();
        });
    }
}
