#ifdef __cplusplus
extern "C" {
#endif

void dis_use_one_thread(void);
void dis_release(void);

// Returns 0 unless OpenCV throws.
int dis_flow(unsigned char *from, unsigned char *to, int w, int h, float *flow);

#ifdef __cplusplus
}
#endif
