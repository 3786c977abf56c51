// Paints lit sheets of triangles, and the lines of a mesh, with WebGL.

// Each vertex carries the colours of its whole triangle. A crisp sheet then gives each node a cell of its own
// colour, where a blend of two colours would look like a third.
const SHADERS = {
  VERTEX_SHADER: `attribute vec3 place; attribute vec4 first, second, third, corner; uniform mat4 camera;
    uniform float lowest; varying mat3 colours; varying vec3 solid; varying vec4 weights; varying float above;
    void main() {
      gl_Position = camera * vec4(place, 1.0);
      colours = mat3(first.rgb, second.rgb, third.rgb), solid = vec3(first.a, second.a, third.a);
      weights = corner, above = place.z - lowest;
    }`,
  FRAGMENT_SHADER: `precision mediump float; uniform float crisp, opacity;
    varying mat3 colours; varying vec3 solid; varying vec4 weights; varying highp float above;
    void main() {
      if (above < 0.0) discard;
      vec3 w = weights.xyz;
      vec3 nearest = w.x >= max(w.y, w.z) ? vec3(1, 0, 0) : w.y >= w.z ? vec3(0, 1, 0) : vec3(0, 0, 1);
      w = mix(w, nearest, crisp);
      gl_FragColor = max(opacity, dot(solid, w)) * vec4(min(2.0 * weights.w * (colours * w), 1.0), 1.0);
    }`,
}
// Each attribute's name, size, type and offset in bytes.
const VERTEX = {bytes: 28, parts: [["place", 3, "FLOAT", 0], ...["first", "second", "third", "corner"].map((name, k) => [name, 4, "UNSIGNED_BYTE", 12 + 4 * k])]}
const SOLID = 255 * 2 ** 24 // added to a colour that must not be translucent
const LIGHT = [-0.42, -0.36, 0.83]

// As the bytes red, green, blue lie in memory.
const packed = (hex) => [1, 3, 5].reduce((sum, at, k) => sum + (parseInt(hex.slice(at, at + 2), 16) << (8 * k)), 0)

// How bright each node is. A level sheet has 1, and `relief` is how much darker a wall can be.
function lighting({s, t, z, triangles, relief}, [ks, kt, kz]) {
  const normals = new Float32Array(3 * s.length)
  for (let k = 0; k < triangles.length; k += 3) {
    const [a, b, c] = [triangles[k], triangles[k + 1], triangles[k + 2]]
    const [us, ut, uz] = [ks * (s[b] - s[a]), kt * (t[b] - t[a]), kz * (z[b] - z[a])]
    const [vs, vt, vz] = [ks * (s[c] - s[a]), kt * (t[c] - t[a]), kz * (z[c] - z[a])]
    for (let corner = k; corner < k + 3; corner++) {
      const at = 3 * triangles[corner]
      normals[at] += ut * vz - uz * vt
      normals[at + 1] += uz * vs - us * vz
      normals[at + 2] += us * vt - ut * vs
    }
  }
  return Float32Array.from(s, (_, node) => {
    const normal = normals.subarray(3 * node, 3 * node + 3)
    return 1 + relief * ((Math.abs(dot(normal, LIGHT)) / Math.hypot(...normal) || LIGHT[2]) - LIGHT[2])
  })
}

function vertices({s, t, z, lift = 0, colours, lights}, nodes) {
  const floats = new Float32Array((nodes.length * VERTEX.bytes) / 4)
  const words = new Uint32Array(floats.buffer)
  for (let k = 0, at = 0; k < nodes.length; k++) {
    const node = nodes[k]
    floats[at++] = s[node]
    floats[at++] = t[node]
    floats[at++] = z[node] + lift
    for (let corner = 0; corner < 3; corner++) words[at++] = colours[nodes[k - (k % 3) + corner] ?? node]
    words[at++] = (255 << (8 * (k % 3))) | (Math.round(127.5 * (lights?.[node] ?? 1)) << 24)
  }
  return floats
}

class Sheets {
  // A browser takes the oldest context away when a page has many, so a lost one is made again.
  get context() {
    if (this.gl && !this.gl.isContextLost()) return this.gl
    if (this.gl === null) return null // it was refused, and asking again is slow
    const gl = (this.gl = document.createElement("canvas").getContext("webgl"))
    if (!gl) return null
    const program = (this.program = gl.createProgram())
    for (const [type, source] of Object.entries(SHADERS)) {
      const shader = gl.createShader(gl[type])
      gl.shaderSource(shader, source)
      gl.compileShader(shader)
      gl.attachShader(program, shader)
    }
    VERTEX.parts.forEach(([name], slot) => (gl.bindAttribLocation(program, slot, name), gl.enableVertexAttribArray(slot)))
    gl.linkProgram(program)
    gl.useProgram(program)
    gl.enable(gl.DEPTH_TEST)
    gl.enable(gl.BLEND)
    gl.blendFunc(gl.ONE, gl.ONE_MINUS_SRC_ALPHA)
    this.loaded = [] // the buffer for each sheet, and the sheet that it holds
    return gl
  }

  // A sheet has `triangles`, or else `edges`, and is cut off below `lowest`. Gives the painted canvas, or null without WebGL.
  paint(sheets, camera, width, height) {
    const gl = this.context
    if (!gl) return null
    const uniform = (name) => gl.getUniformLocation(this.program, name)
    if (gl.canvas.width != width || gl.canvas.height != height) Object.assign(gl.canvas, {width, height})
    gl.viewport(0, 0, gl.drawingBufferWidth, gl.drawingBufferHeight)
    gl.depthMask(true)
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT)
    gl.uniformMatrix4fv(uniform("camera"), false, camera.matrix)
    for (const [k, sheet] of sheets.entries()) {
      const [nodes, loaded] = [sheet.triangles ?? sheet.edges, (this.loaded[k] ??= {buffer: gl.createBuffer()})]
      gl.bindBuffer(gl.ARRAY_BUFFER, loaded.buffer)
      if (loaded.sheet != sheet) gl.bufferData(gl.ARRAY_BUFFER, vertices((loaded.sheet = sheet), nodes), gl.DYNAMIC_DRAW)
      VERTEX.parts.forEach(([, size, type, offset], slot) => gl.vertexAttribPointer(slot, size, gl[type], true, VERTEX.bytes, offset))
      gl.uniform1f(uniform("crisp"), Number(Boolean(sheet.crisp)))
      gl.uniform1f(uniform("opacity"), sheet.opacity)
      gl.uniform1f(uniform("lowest"), sheet.lowest ?? -1e30)
      gl.depthMask(sheet.opacity == 1)
      gl.drawArrays(sheet.triangles ? gl.TRIANGLES : gl.LINES, 0, nodes.length)
    }
    return gl.canvas
  }

  release() {
    this.gl?.getExtension("WEBGL_lose_context")?.loseContext()
  }
}
