// One picture on the screen, with its name and the value under the pointer. Only what is in view is painted.

import {element, span, swatch} from "./dom.js";

const MIN_LABELLED_SCALE = 22;

export class Figure {
    constructor({name, given = "", facts = "", style}) {
        this.name = name;
        this.canvas = element("canvas", {tabindex: 0, role: "img", "aria-label":
            `${name}. The arrow keys move the pointer, Enter pins it, and plus and minus zoom.`});
        this.value = span("", "value");
        this.key = span("", "key");
        this.absence = span("", "absence warning");
        this.markers = {pin: span("", "marker pin"), pointer: span("", "marker pointer")};
        this.button = element("button", {class: "enlarge"});
        this.node = element("figure", {class: style},
            element("figcaption", {}, element("span", {class: "name", title: `${name} ${given}`}, name, " ",
                                              span(given, "dim")), this.value, this.button),
            element("div", {class: "viewport"}, this.canvas, Object.values(this.markers), this.absence),
            element("footer", {}, element("span", {class: "facts dim", title: facts}, facts), this.key));
        this.look = null;
    }

    // Without a look, it shows why there is none.
    setLook(look, absence = "") {
        this.look = look;
        this.absence.textContent = look ? "" : absence;
        this.key.replaceChildren(...(look?.key ?? []).flatMap(([color, text]) => [swatch(color), `${text} `]));
    }

    paint(camera) {
        const {canvas, look} = this;
        const [width, height] = camera.size.map(side => Math.round(side * devicePixelRatio));
        if (!width || !height) return;
        if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, {width, height});
        const image = new ImageData(width, height);
        const words = new Int32Array(image.data.buffer);
        if (look) paintTexels(words, width, height, camera, look.colorAt);
        if (look?.marks) paintMarks(words, width, height, camera, look.marks);
        const context = canvas.getContext("2d");
        context.putImageData(image, 0, 0);
        if (look?.labelAt && camera.scale >= MIN_LABELLED_SCALE) paintLabels(context, camera, look);
    }

    // Both are pixels within the area, or null.
    showPlaces(camera, places) {
        const [x, y] = places.pointer ?? places.pin ?? [];
        this.value.textContent = this.look && x !== undefined ? this.look.textAt(y * camera.extent[0] + x) : "";
        for (const [name, marker] of Object.entries(this.markers)) {
            marker.hidden = !places[name];
            if (marker.hidden) continue;
            const [left, top] = camera.pointOf(places[name].map(value => value + 0.5));
            const side = Math.max(camera.scale + 2, 11);
            marker.style.cssText = `left: ${left}px; top: ${top}px; width: ${side}px; height: ${side}px`;
        }
    }
}

// The texel under each column, or each row, of the canvas; -1 outside the picture.
function texelsAlong(axis, length, camera) {
    const first = camera.texelAt([0, 0])[axis];
    const step = camera.size[axis] / length / camera.scale;
    return Int32Array.from({length}, (_, index) => {
        const texel = Math.floor(first + (index + 0.5) * step);
        return texel >= 0 && texel < camera.extent[axis] ? texel : -1;
    });
}

function paintTexels(words, width, height, camera, colorAt) {
    const [columns, rows] = [texelsAlong(0, width, camera), texelsAlong(1, height, camera)];
    for (let y = 0; y < height; ++y) {
        if (rows[y] < 0) continue;
        if (y > 0 && rows[y] === rows[y - 1]) {
            words.copyWithin(y * width, (y - 1) * width, y * width);
            continue;
        }
        const row = rows[y] * camera.extent[0];
        for (let x = 0; x < width; ++x) {
            if (columns[x] >= 0) words[y * width + x] = colorAt(row + columns[x]);
        }
    }
}

function paintMarks(words, width, height, camera, {mask, color}) {
    const [left, top] = camera.pointOf([0, 0]).map(value => value * devicePixelRatio);
    const side = camera.scale * devicePixelRatio;
    const pitch = camera.extent[0];
    for (let pixel = mask.indexOf(1); pixel >= 0; pixel = mask.indexOf(1, pixel + 1)) {
        const x = Math.round(left + pixel % pitch * side);
        const y = Math.round(top + Math.floor(pixel / pitch) * side);
        const [right, bottom] = [Math.min(x + Math.ceil(side), width), Math.min(y + Math.ceil(side), height)];
        for (let row = Math.max(y, 0); row < bottom && right > 0; ++row)
            words.fill(color, row * width + Math.max(x, 0), row * width + right);
    }
}

function paintLabels(context, camera, {labelAt, colorAt}) {
    context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    Object.assign(context, {font: "11px monospace", textAlign: "center", textBaseline: "middle"});
    const [left, top] = camera.texelAt([0, 0]).map(value => Math.max(Math.floor(value), 0));
    const [right, bottom] = camera.texelAt(camera.size).map((value, axis) => Math.min(value, camera.extent[axis]));
    for (let y = top; y < bottom; ++y) {
        for (let x = left; x < right; ++x) {
            const pixel = y * camera.extent[0] + x;
            const green = colorAt(pixel) >> 8 & 255;
            context.fillStyle = green > 130 ? "#000" : "#fff";
            context.fillText(labelAt(pixel), ...camera.pointOf([x + 0.5, y + 0.5]));
        }
    }
}
