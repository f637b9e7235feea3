# 40 turning objects on a floor, under a sky, a sun and a lamp that both cast shadows.
# It draws 12 frames, and saves the last as the PNG file that is its argument.
extends SceneTree

const COLUMNS := 8
const ROWS := 5
const FRAMES := 12


func add_object(mesh: Mesh, place: Vector3, color: Color, roughness: float, metallic: float) -> MeshInstance3D:
	var material := StandardMaterial3D.new()
	material.albedo_color = color
	material.roughness = roughness
	material.metallic = metallic
	var object := MeshInstance3D.new()
	object.mesh = mesh
	object.material_override = material
	object.position = place
	root.add_child(object)
	return object


func add_camera_and_lights() -> void:
	var camera := Camera3D.new()
	camera.fov = 50
	camera.transform = Transform3D(Basis(), Vector3(0, 7, 13)).looking_at(Vector3.ZERO)
	camera.environment = Environment.new()
	camera.environment.background_mode = Environment.BG_SKY
	camera.environment.sky = Sky.new()
	camera.environment.sky.sky_material = ProceduralSkyMaterial.new()
	camera.environment.tonemap_mode = Environment.TONE_MAPPER_FILMIC
	root.add_child(camera)

	var sun := DirectionalLight3D.new()
	sun.rotation_degrees = Vector3(-45, 40, 0)
	sun.shadow_enabled = true
	root.add_child(sun)

	var lamp := OmniLight3D.new()
	lamp.position = Vector3(0, 3, 1)
	lamp.light_color = Color(1, 0.8, 0.6)
	lamp.light_energy = 2
	lamp.omni_range = 10
	lamp.shadow_enabled = true
	root.add_child(lamp)


func _initialize() -> void:
	add_camera_and_lights()
	var ground := PlaneMesh.new()
	ground.size = Vector2(24, 18)
	add_object(ground, Vector3.ZERO, Color(0.5, 0.5, 0.5), 0.9, 0)

	var ring := TorusMesh.new()
	ring.inner_radius = 0.3
	ring.outer_radius = 0.7
	var meshes: Array[Mesh] = [SphereMesh.new(), BoxMesh.new(), ring, CapsuleMesh.new(), CylinderMesh.new()]
	var objects: Array[MeshInstance3D] = []
	for row in ROWS:
		for column in COLUMNS:
			var index := objects.size()
			var place := Vector3(2 * column - COLUMNS + 1, 1, 2 * row - ROWS + 1)
			var color := Color.from_hsv(float(index) / (COLUMNS * ROWS), 0.7, 0.9)
			objects.append(add_object(meshes[index % meshes.size()], place, color, 0.3 + 0.15 * row, index % 2))

	# Motion follows the frame's number, not the clock, so that every driver draws the same picture.
	for frame in FRAMES:
		for index in objects.size():
			objects[index].rotation = Vector3(0.02 * frame, 0.1 * frame + index, 0)
		await RenderingServer.frame_post_draw
	quit(root.get_texture().get_image().save_png(OS.get_cmdline_user_args()[0]))
