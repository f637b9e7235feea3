# A red ball with a green stencil outline, on blue, in a view of 4 by 4 units. It saves picture.ppm.
extends SceneTree


func _initialize() -> void:
	RenderingServer.set_default_clear_color(Color.BLUE)
	var camera := Camera3D.new()
	camera.set_orthogonal(4, 0.1, 20)
	camera.position.z = 10
	root.add_child(camera)

	var material := StandardMaterial3D.new()
	material.shading_mode = BaseMaterial3D.SHADING_MODE_UNSHADED
	material.albedo_color = Color.RED
	material.stencil_mode = BaseMaterial3D.STENCIL_MODE_OUTLINE
	material.stencil_color = Color.GREEN
	material.stencil_outline_thickness = 0.5
	# The outline is a copy that is grown along the normals. It lies in front of the ball, so only the stencil hides it.
	var ball := MeshInstance3D.new()
	ball.mesh = SphereMesh.new()
	ball.mesh.radius = 1
	ball.mesh.height = 2
	ball.material_override = material
	root.add_child(ball)

	for frame in 3:
		await RenderingServer.frame_post_draw
	var picture := root.get_texture().get_image()
	picture.convert(Image.FORMAT_RGB8)
	var file := FileAccess.open("res://picture.ppm", FileAccess.WRITE)
	file.store_string("P6 %d %d 255\n" % [picture.get_width(), picture.get_height()])
	file.store_buffer(picture.get_data())
	file.close()
	quit()
