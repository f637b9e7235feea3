// The pictures of a pass: applies their patches (src/inspect/picture.h), decodes texels, and paints.

async function inflate(base64) {
    if (!base64) return new Uint8Array(0);
    const text = atob(base64);
    const bytes = new Uint8Array(text.length);
    for (let i = 0; i < text.length; ++i) bytes[i] = text.charCodeAt(i);
    const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
    return new Uint8Array(await new Response(stream).arrayBuffer());
}

// A float of five exponent bits and no sign.
function smallFloat(code, mantissaBits) {
    const exponent = code >> mantissaBits & 31;
    const fraction = (code & (1 << mantissaBits) - 1) / 2 ** mantissaBits;
    if (exponent === 31) return fraction ? NaN : Infinity;
    return exponent ? (1 + fraction) * 2 ** (exponent - 15) : fraction * 2 ** -14;
}

function decodeChannel(view, start, {bits, shift, numeric}) {
    const word = view.getUint32(start + (shift >> 5) * 4, true);
    const code = word << 32 - bits - shift % 32 >>> 32 - bits;
    const signed = code << 32 - bits >> 32 - bits;
    switch (numeric) {
        case "unorm": case "srgb": return code / (2 ** bits - 1);
        case "snorm": return Math.max(signed / (2 ** (bits - 1) - 1), -1);
        case "sint": case "sscaled": return signed;
        case "ufloat": return smallFloat(code, bits - 5);
        case "sfloat":
            if (bits === 32) return view.getFloat32(start + shift / 8, true);
            return smallFloat(code, 10) * (signed < 0 ? -1 : 1);
        default: return code;
    }
}

function hueColor(degrees, lightness) {
    return [0, 8, 4].map(offset => {
        const k = (offset + degrees / 30) % 12;
        const swing = 0.75 * Math.min(lightness, 1 - lightness) * Math.max(-1, Math.min(k - 3, 9 - k, 1));
        return Math.round(255 * (lightness - swing));
    });
}

const BLACK = [0, 0, 0];
const WHITE = [255, 255, 255];
// Neighbouring values get distant hues.
const STENCIL_COLORS = Array.from({length: 256}, (_, value) =>
    value ? hueColor((75 + value * 137.5) % 360, [0.5, 0.6, 0.72][value % 3]) : BLACK);

function shortNumber(value) {
    return typeof value === "number" ? String(Number(value.toPrecision(8))) : value;
}

class Picture {
    constructor(data, area) {
        this.data = data;
        this.area = area;
        this.pixelCount = area.width * area.height;
        // Room for a whole word at the last texel.
        this.stepped = new Uint8Array(this.pixelCount * data.texelBytes + 4);
        this.stepsApplied = 0;
        this.view = null;  // of the texels to show; null if they were left out
    }

    applyPatches(patches, texels) {
        const header = new DataView(patches.buffer);
        const {texelBytes} = this.data;
        for (let next = 0; next < patches.length;) {
            const [left, top, width, height] = [0, 2, 4, 6].map(offset => header.getUint16(next + offset, true));
            next += 8;
            for (let byte = 0; byte < texelBytes; ++byte) {
                for (let y = top - this.area.y; y < top - this.area.y + height; ++y) {
                    const row = (y * this.area.width + left - this.area.x) * texelBytes + byte;
                    for (let x = 0; x < width; ++x) texels[row + x * texelBytes] ^= patches[next++];
                }
            }
        }
        return texels;
    }

    async moveTo(step, isEnd) {
        const {steps, last} = this.data;
        if (isEnd && last !== null) {
            this.last ??= this.applyPatches(await inflate(last), new Uint8Array(this.stepped.length));
            this.view = new DataView(this.last.buffer);
        } else if (step < steps.length) {
            // A patch undoes itself, so the same ones lead forwards and back.
            const between = steps.slice(Math.min(this.stepsApplied, step + 1), Math.max(this.stepsApplied, step + 1));
            for (const patches of await Promise.all(between.map(inflate))) this.applyPatches(patches, this.stepped);
            this.stepsApplied = step + 1;
            this.view = new DataView(this.stepped.buffer);
        } else {
            this.view = null;
        }
    }

    // A number; for colour, one for each channel, or null where the format lacks it.
    valueAt(pixel) {
        const start = pixel * this.data.texelBytes;
        switch (this.data.kind) {
            case "stencil": return this.view.getUint8(start);
            case "overdraw": return this.view.getUint16(start, true);
            case "depth": return this.view.getFloat32(start, true) / this.data.depthScale;
            default: return this.data.channels.map(each => each.bits ? decodeChannel(this.view, start, each) : null);
        }
    }

    textAt(pixel) {
        const value = this.valueAt(pixel);
        if (this.data.kind === "stencil") return `${value} (0b${value.toString(2).padStart(8, "0")})`;
        if (this.data.kind !== "color") return shortNumber(value);
        return value.filter(each => each !== null).map(each => Number(each.toFixed(3))).join(" ");
    }

    // Each of these gives the colour of a pixel, and a legend of [colour, text].

    countedPalette(valueAt, colorOf) {
        const counts = new Uint32Array(1 << 16);
        for (let pixel = 0; pixel < this.pixelCount; ++pixel) ++counts[valueAt(pixel)];
        const values = Array.from(counts.keys()).filter(value => counts[value]);
        const colors = new Map(values.map(value => [value, colorOf(value, values.at(-1))]));
        return {colorAt: pixel => colors.get(valueAt(pixel)),
                legend: values.map(value => [colors.get(value), `${value}: ${counts[value].toLocaleString("en")} px`])};
    }

    stencilPalette(plane) {
        if (plane === "all") return this.countedPalette(pixel => this.valueAt(pixel), value => STENCIL_COLORS[value]);
        return this.countedPalette(pixel => this.valueAt(pixel) >> plane & 1, bit => bit ? WHITE : BLACK);
    }

    overdrawPalette() {
        return this.countedPalette(pixel => this.valueAt(pixel), (count, most) =>
            count ? hueColor(240 - 240 * (count - 1) / Math.max(most - 1, 4), 0.5) : BLACK);
    }

    // Perspective leaves depths close together, so the grey spans only those between the usual clear values.
    depthPalette() {
        let [low, high] = [Infinity, -Infinity];
        for (let pixel = 0; pixel < this.pixelCount; ++pixel) {
            const depth = this.valueAt(pixel);
            if (depth === 0 || depth === 1 || !Number.isFinite(depth)) continue;
            low = Math.min(low, depth);
            high = Math.max(high, depth);
        }
        const colorOf = depth => {
            if (depth === 0 || depth === 1) return depth ? WHITE : BLACK;
            const grey = Math.round(40 + 175 * (high > low ? (depth - low) / (high - low) : 0.5));
            return [grey, grey, grey];
        };
        const marks = new Set(low <= high ? [0, low, high, 1] : [0, 1]);
        return {colorAt: pixel => colorOf(this.valueAt(pixel)),
                legend: Array.from(marks, depth => [colorOf(depth), String(Number(depth.toPrecision(5)))])};
    }

    colorPalette() {
        const {channels} = this.data;
        const scale = channels[0].numeric.endsWith("int") ? 1 : 255;
        const channelAt = (pixel, channel) =>
            channel.bits ? decodeChannel(this.view, pixel * this.data.texelBytes, channel) * scale : 0;
        return {colorAt: pixel => [channelAt(pixel, channels[0]), channelAt(pixel, channels[1]),
                                   channelAt(pixel, channels[2])],
                legend: []};
    }

    // Gives the legend.
    paint(canvas, plane) {
        const image = new ImageData(this.area.width, this.area.height);
        const {colorAt, legend} = this[`${this.data.kind}Palette`](plane);
        for (let pixel = 0; pixel < this.pixelCount; ++pixel) {
            const color = colorAt(pixel);
            for (let channel = 0; channel < 3; ++channel) image.data[4 * pixel + channel] = color[channel];
            image.data[4 * pixel + 3] = 255;
        }
        canvas.getContext("2d").putImageData(image, 0, 0);
        return legend;
    }
}
