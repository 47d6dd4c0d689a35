FUNCTION_BLOCK Sensor
VAR_OUTPUT
	Level : int := 4; (* it's in cm *)
END_VAR
# it's not ST: { (*
def block_loop():
    pass
END_FUNCTION_BLOCK
