// A stencilled WebGPU pass with occlusion queries. It prints one line of JSON.
import {create, globals} from "webgpu";

Object.assign(globalThis, globals);
const gpu = create(["backend=vulkan"]);
const adapter = await gpu.requestAdapter();
const device = await adapter.requestDevice();

const module = device.createShaderModule({code: `
  @vertex fn corner(@builtin(vertex_index) i: u32, @builtin(instance_index) right: u32) -> @builtin(position) vec4f {
    return vec4f(select(f32(right), -1, i % 2 == 0), select(1.0, -1.0, i < 2), 0, 1);
  }
  @fragment fn white() -> @location(0) vec4f { return vec4f(1); }`});

function pipeline(compare, writeMask) {
  const face = {compare, passOp: "replace"};
  return device.createRenderPipeline({
    layout: "auto", vertex: {module}, primitive: {topology: "triangle-strip"},
    fragment: {module, targets: [{format: "r8unorm", writeMask}]},
    depthStencil: {format: "stencil8", stencilFront: face, stencilBack: face}});
}

const {RENDER_ATTACHMENT, COPY_SRC} = GPUTextureUsage;
const color = device.createTexture({size: [16, 16], format: "r8unorm", usage: RENDER_ATTACHMENT | COPY_SRC});
const stencil = device.createTexture({size: [16, 16], format: "stencil8", usage: RENDER_ATTACHMENT});
const queries = device.createQuerySet({type: "occlusion", count: 2});
const counts = device.createBuffer({size: 16, usage: GPUBufferUsage.QUERY_RESOLVE | GPUBufferUsage.COPY_SRC});
const result = device.createBuffer({size: 32, usage: GPUBufferUsage.MAP_READ | GPUBufferUsage.COPY_DST});

const encoder = device.createCommandEncoder();
const pass = encoder.beginRenderPass({
  colorAttachments: [{view: color.createView(), loadOp: "clear", storeOp: "store"}],
  depthStencilAttachment: {view: stencil.createView(), stencilLoadOp: "clear", stencilStoreOp: "discard"},
  occlusionQuerySet: queries});
pass.setStencilReference(1);
pass.setPipeline(pipeline("always", 0));
pass.draw(4, 1, 0, 0);
pass.setPipeline(pipeline("equal", GPUColorWrite.ALL));
for (const query of [0, 1]) {
  pass.setStencilReference(1 + query);
  pass.beginOcclusionQuery(query);
  pass.draw(4, 1, 0, 1);
  pass.endOcclusionQuery();
}
pass.end();
encoder.resolveQuerySet(queries, 0, 2, counts, 0);
encoder.copyBufferToBuffer(counts, 0, result, 16, 16);
encoder.copyTextureToBuffer({texture: color, origin: [0, 8]}, {buffer: result}, [16, 1]);
device.queue.submit([encoder.finish()]);

await result.mapAsync(GPUMapMode.READ);
const bytes = result.getMappedRange();
console.log(JSON.stringify({
  renderer: `${adapter.info.device} ${adapter.info.description}`,
  row: Array.from(new Uint8Array(bytes, 0, 16), red => red ? "#" : ".").join(""),
  queriesPassed: Array.from(new BigUint64Array(bytes, 16, 2), count => count > 0n)}));
device.destroy();
process.exit(0);
