"""What only cone programs have: duality, certificates and a form for peers."""
