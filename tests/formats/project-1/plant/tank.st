PROGRAM Tank
  IF Mixer.Motor THEN Mixer.Level := Mixer.Level + 1.0; END_IF;
END_PROGRAM
