// Which part of a picture is on the screen. `zoom` is in CSS pixels a texel, or null to fit; `center` is in texels.

const MAX_ZOOM = 64;
const clamp = (value, low, high) => Math.max(low, Math.min(high, value));
// The address holds these numbers.
const rounded = value => Number(value.toFixed(3));

export class Camera {
    // `size` is the figure's, in CSS pixels.
    constructor(area, size, {zoom, center}) {
        this.extent = [area.width, area.height];
        this.size = size;
        this.fit = Math.min(size[0] / area.width, size[1] / area.height);
        this.scale = zoom === null ? this.fit : clamp(zoom, 1 / MAX_ZOOM, MAX_ZOOM);
        this.center = this.extent.map((side, axis) =>
            zoom === null || center === null ? side / 2 : clamp(center[axis], 0, side));
    }

    texelAt(point) {
        return point.map((value, axis) => this.center[axis] + (value - this.size[axis] / 2) / this.scale);
    }

    pointOf(texel) {
        return texel.map((value, axis) => (value - this.center[axis]) * this.scale + this.size[axis] / 2);
    }

    // Null outside the picture.
    pixelAt(point) {
        const pixel = this.texelAt(point).map(Math.floor);
        return pixel.every((value, axis) => value >= 0 && value < this.extent[axis]) ? pixel : null;
    }

    shows(pixel) {
        return this.pointOf(pixel.map(value => value + 0.5)).every((at, axis) => at >= 0 && at < this.size[axis]);
    }

    // Each of these gives the next zoom and centre.

    zoomedAbout(point, factor) {
        const zoom = rounded(Math.min(this.scale * factor, MAX_ZOOM));
        if (factor < 1 && zoom <= Math.min(this.fit, 1)) return {zoom: null, center: null};
        const center = this.texelAt(point).map((at, axis) => at - (point[axis] - this.size[axis] / 2) / zoom);
        return {zoom, center: center.map(rounded)};
    }

    draggedBy(distance) {
        const center = this.center.map((at, axis) => at - distance[axis] / this.scale);
        return {zoom: rounded(this.scale), center: center.map(rounded)};
    }
}
