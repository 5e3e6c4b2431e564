def greeting { string text = “hello”; }
